import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.cli.MavenCli;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.building.ModelBuildingRequest;
import org.apache.maven.project.*;

/**
 * Runs Maven's own command line, offline, in each folder given, and prints for every project the
 * classpaths that its plugins would get. It takes part in the build as an extension, so one JVM
 * serves all, and no plugin is needed.
 *
 * <p>A folder's `loose.txt` names more POMs, each of which is read as a project of its own.
 */
public class Classpaths extends AbstractMavenLifecycleParticipant {
    private static final PrintStream OUT = System.out;

    private ProjectBuilder builder;
    private ProjectDependenciesResolver resolver;

    public static void main(String[] folders) {
        Properties clean = System.getProperties();
        for (String folder : folders) {
            // Maven copies -D into the system's properties.
            System.setProperties((Properties) clean.clone());
            System.setProperty("maven.multiModuleProjectDirectory", folder);
            new MavenCli().doMain(new String[] {"-o", "-q", "validate"}, folder, System.err, System.err);
        }
    }

    @Override
    public void afterProjectsRead(MavenSession session) {
        for (MavenProject project : session.getProjects()) {
            // So that a sibling stands for its output folders, as after `mvn test-compile`.
            project.addLifecyclePhase("compile");
            project.addLifecyclePhase("test-compile");
        }
        try {
            for (MavenProject project : session.getProjects()) {
                report(project, session);
            }
            Path loose = Paths.get(session.getRequest().getBaseDirectory(), "loose.txt");
            for (String pom : Files.exists(loose) ? Files.readAllLines(loose) : List.<String>of()) {
                ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest())
                        .setProcessPlugins(false)
                        .setValidationLevel(ModelBuildingRequest.VALIDATION_LEVEL_MINIMAL);
                try {
                    report(builder.build(new File(pom), request).getProject(), session);
                } catch (ProjectBuildingException e) {
                    OUT.println(pom + "\trefused\t\t\t");
                }
            }
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        session.setProjects(List.of(session.getTopLevelProject()));
    }

    private void report(MavenProject project, MavenSession session) throws Exception {
        DependencyResolutionResult result;
        String state = "whole";
        try {
            result = resolver.resolve(new DefaultDependencyResolutionRequest(project, session.getRepositorySession()));
        } catch (DependencyResolutionException e) {
            result = e.getResult();
            state = result.getCollectionErrors().isEmpty() ? "partial" : "refused";
        }
        Set<Artifact> artifacts = new LinkedHashSet<>();
        if (!state.equals("refused")) {
            RepositoryUtils.toArtifacts(artifacts, result.getDependencyGraph().getChildren(), List.of(), null);
        }
        for (Artifact artifact : artifacts) {
            for (org.eclipse.aether.graph.Dependency found : result.getResolvedDependencies()) {
                if (artifact.getFile() == null && RepositoryUtils.toArtifact(found.getArtifact()).equals(artifact)) {
                    artifact.setFile(found.getArtifact().getFile());
                }
            }
        }
        project.setArtifacts(artifacts);
        List<String> classpaths = List.of(
                String.join(File.pathSeparator, project.getCompileClasspathElements()),
                String.join(File.pathSeparator, project.getRuntimeClasspathElements()),
                String.join(File.pathSeparator, project.getTestClasspathElements()));
        OUT.println(project.getFile() + "\t" + state + "\t" + String.join("\t", classpaths));
    }
}
