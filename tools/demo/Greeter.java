import java.util.stream.Stream;

public class Greeter {
    private final String greeting;

    public Greeter(String greeting) {
        this.greeting = greeting;
    }

    public String greet(String name) {
        return name.isEmpty() ? greeting : greeting + ", " + name.trim() + "!";
    }

    public Stream<String> greetAll(Stream<String> names) {
        return names.map(this::greet);
    }
}
