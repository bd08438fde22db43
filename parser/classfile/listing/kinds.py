"""What can stand at a place in a listing, and which fields of its `Span` tell more.

Plain strings rather than an Enum, since the text-only path names them on every line.
"""

from typing import Final

# Numbers that refer to something. `defines` is set on the one that labels the thing itself.
POOL_INDEX: Final = "pool-index"  # value: the index
BOOTSTRAP_INDEX: Final = "bootstrap-index"  # value: the row of BootstrapMethods
PC: Final = "pc"  # value: an offset in the code of `member`
LOCAL_SLOT: Final = "local-slot"  # value: the slot

# Names. `text` is the name as the class file has it, whichever way it is shown.
CLASS_NAME: Final = "class-name"  # text: an internal name, never that of an array
FIELD_NAME: Final = "field-name"  # owner ("" where there is none), descriptor
METHOD_NAME: Final = "method-name"  # owner, descriptor ("" for an annotation's element)
LOCAL_NAME: Final = "local-name"  # slot, which is -1 in MethodParameters
TYPE_VARIABLE: Final = "type-variable"
MODULE_NAME: Final = "module-name"
PACKAGE_NAME: Final = "package-name"
SOURCE_FILE: Final = "source-file"

# Terms of the specification.
OPCODE: Final = "opcode"  # value: the opcode (under `wide`, the one that it widens)
FLAG: Final = "flag"  # ACC_PUBLIC or `public`; value: its bit; item: the FlagSet; text: its owner
FLAGS: Final = "flags"  # a whole mask such as (0x0021); value: the mask; item, text: as above
DESCRIPTOR: Final = "descriptor"  # text; holds CLASS_NAME spans
SIGNATURE: Final = "signature"  # text; holds CLASS_NAME and TYPE_VARIABLE spans
ATTRIBUTE_NAME: Final = "attribute-name"  # text; item: the Attribute, except in the pool
CONSTANT_KIND: Final = "constant-kind"  # `Methodref`, or `Method` in a comment; value: the tag
REFERENCE_KIND: Final = "reference-kind"  # value: a method handle's reference_kind
VERSION: Final = "version"  # either of the two version lines
LINE_NUMBER: Final = "line-number"  # value: the line of the source
TERM: Final = "term"  # a label or a column's heading; text: which one

# Only for colouring.
KEYWORD: Final = "keyword"
PRIMITIVE: Final = "primitive"
NUMBER: Final = "number"
STRING: Final = "string"
LABEL: Final = "label"  # the specification's name for an item, in the byte view
BYTES: Final = "bytes"  # hexadecimal digits
DAMAGE: Final = "damage"  # stands in for what could not be read

# Rows and phrases, which hold the spans above. `item` is the row of the model, where it has one.
POOL_ENTRY: Final = "pool-entry"  # value: the index
COMMENT: Final = "comment"  # from `//` on; value: the pool index that it spells out, or -1
CONSTANT: Final = "constant"  # a pool entry shown without its index; value: that index
DECLARATION: Final = "declaration"  # of `member`, or of the class where that is None
INSTRUCTION: Final = "instruction"  # value: the opcode; one for each instruction
ITEM: Final = "item"  # a whole row of the byte view; item, as on LABEL and BYTES: its Item
HANDLER_ROW: Final = "handler-row"
LINE_ROW: Final = "line-row"  # value: the line of the source; pc: where it starts
LOCAL_ROW: Final = "local-row"
FRAME_ROW: Final = "frame-row"  # value: frame_type; pc: the instruction that it describes
INNER_CLASS_ROW: Final = "inner-class-row"
BOOTSTRAP_ROW: Final = "bootstrap-row"  # value: the row's index

# Kinds of `Region`.
CLASS: Final = "class"
POOL: Final = "pool"
FIELD: Final = "field"
METHOD: Final = "method"
COMPONENT: Final = "component"  # of a record
ATTRIBUTE: Final = "attribute"
BLOCK: Final = "block"  # folds, but has no place in an outline: a switch, a table, a frame
