/** Every table of a module. */
@Deprecated
module modern {
    requires transitive java.logging;
    requires static java.sql;
    exports modern to java.logging, java.sql;
    opens modern;
    uses java.lang.Runnable;
    uses modern.Shape;
    provides java.lang.Runnable with modern.Shape.Job;
}
