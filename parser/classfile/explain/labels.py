"""The listing's own words: its labels, and the headings of its tables."""

from typing import Final

from classfile.explain.jvms import cite

# By the text of a TERM span: its section of the JVMS, and what it stands for.
# fmt: off
LABELS: Final = {
    "Classfile": ("4.1", "Where these bytes were read. A class file holds one class or module."),
    "Last modified": ("", "The date of the file, or of its entry in an archive. A class has none."),
    "size": ("", "The length of the class file, without any compression."),
    "SHA-256 checksum": ("", "A digest of the file's bytes. Equal digests mean equal files."),
    "Compiled from": ("4.7.10", "The source file, from the SourceFile attribute."),
    "flags": ("4.1", "The modifiers and other properties: a mask, then the name of each bit."),
    "this_class": ("4.1", "The entry of the pool that names the class that this file defines."),
    "super_class": ("4.1", "The entry that names its superclass; #0 for `Object` and a module."),
    "interfaces": ("4.1", "The number of interfaces that it implements or extends directly."),
    "fields": ("4.5", "The number of fields that it declares. Inherited ones are not stored."),
    "methods": ("4.6", "The number of methods that it declares, with its initialisers."),
    "attributes": ("4.7", "The number of attributes of the class itself, listed after the `}`."),
    "Constant pool": ("4.4", "The names, strings, numbers and references that the rest of the "
                             "file uses by index. `#1` is the first; a long or double takes two."),
    "descriptor": ("4.3", "The type as the JVM matches it, without generics: `I` is int, "
                          "`Lname;` a class, `[` an array, and `(…)V` a method with no result."),
    "max_stack": ("4.7.3", "`max_stack`: the most slots that the operand stack needs at once. "
                           "A long or double takes two."),
    "max_locals": ("4.7.3", "`max_locals`: the slots for `this`, the parameters and the local "
                            "variables. A long or double takes two."),
    "args_size": ("2.6.1", "The number of parameters, and one more for `this` unless the method is "
                           "static. It is not stored, and counts a long or double once."),
    "default": ("6.5", "Where the switch goes when no key matches."),
    "Exception table": ("4.7.3", "The method's `catch` and `finally` blocks. When an instruction "
                                 "throws, the first row that covers it and fits wins."),
    "from": ("4.7.3", "`start_pc`: the offset of the first instruction that the row covers."),
    "to": ("4.7.3", "`end_pc`: the offset at which the cover ends. It is itself not covered."),
    "target": ("4.7.3", "`handler_pc`: where the method goes on, with the exception on the stack."),
    "type": ("4.7.3", "`catch_type`: the class that is caught, with its subclasses; or `any`."),
    "Start": ("4.7.13", "`start_pc`: the offset from which the variable has a value."),
    "Length": ("4.7.13", "For how many bytes of code it keeps one."),
    "Slot": ("4.7.13", "Its number among the locals, as in loads and stores. Slots are reused."),
    "Name": ("4.7.13", "Its name in the source, kept for debuggers. The JVM goes by the slot."),
    "local descriptor": ("4.7.13", "Its type, as a descriptor: without generics."),
    "local signature": ("4.7.14", "Its generic type, as a signature."),
    "number_of_entries": ("4.7.4", "The number of frames. The method's first is not stored."),
    "offset_delta": ("4.7.4", "The distance from the frame before, less one; for the first frame, "
                              "its offset."),
    "frame locals": ("4.7.4", "The types of the locals here: all in a `full_frame`, and in an "
                              "`append` those that are added. `top` is a slot with no value."),
    "frame stack": ("4.7.4", "The types on the operand stack here, with the top last."),
    "parameter name": ("4.7.24", "The parameter's name for reflection, if the compiler kept it."),
    "parameter flags": ("4.7.24", "`final`; `synthetic` if the compiler made it up, or `mandated` "
                                  "if the language demands it."),
    "Method arguments": ("4.7.23", "The constants that the bootstrap method gets, after the "
                                   "lookup, the name and the type that the JVM gives it."),
    "attribute_length": ("4.7", "The size of the attribute's content in bytes, in hexadecimal."),
    "unknown attribute": ("4.7.1", "No JVM knows its name, so its content is shown as bytes."),
    "invalid attribute": ("4.7", "Its content does not fit its name, so it is shown as bytes."),
    "parameter": ("4.7.18", "The annotations of one parameter, counted from 0."),
    "default_value": ("4.7.22", "What the element is when a use of the annotation leaves it out."),
    "type_parameter_index": ("4.7.20.1", "Which type parameter is annotated, counted from 0."),
    "formal_parameter_index": ("4.7.20.1", "Which parameter's type is annotated, counted from 0."),
    "bound_index": ("4.7.20.1", "Which of its bounds: 0 is the class, and interfaces start at 1."),
    "supertype_index": ("4.7.20.1", "Which interface, counted from 0; 65535 is the superclass."),
    "throws_type_index": ("4.7.20.1", "Which type of the `throws` clause, counted from 0."),
    "type_argument_index": ("4.7.20.1", "Which type argument, or which type of a cast, from 0."),
    "exception_table_index": ("4.7.20.1", "Which row of the exception table, counted from 0."),
    "offset": ("4.7.20.1", "The instruction of the expression whose type is annotated."),
    "location": ("4.7.20.2", "The steps from the whole type to the part that is annotated."),
    "requires": ("4.7.25", "The modules that this one depends on, each with flags and a version."),
    "exports": ("4.7.25", "The packages whose public types other modules can use."),
    "opens": ("4.7.25", "The packages that other modules can reach by reflection, to any depth."),
    "uses": ("4.7.25", "The services that the module may look up with `ServiceLoader`."),
    "provides": ("4.7.25", "The services that the module implements, each with its classes."),
    "algorithm": ("", "The digest with which the hashes were made."),
    "hashes": ("", "The number of modules that are tied to this build of this one."),
    "hash_length": ("", "The size of the hash in bytes."),
    "hash": ("", "The digest that the module named above must have."),
    "target_platform": ("", "The operating system and processor that the module was built for."),
}
# fmt: on


def label(which: str) -> str:
    section, meaning = LABELS[which]
    return f"{meaning} {cite(section)}" if section else meaning
