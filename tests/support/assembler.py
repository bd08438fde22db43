"""The builder's assembler. Code is strings of one or more lines, or bytes to copy as they are.

    done:                                     a label; where one is expected, a number is a raw pc
    iload 4    wide iinc 300 -1    bipush 7   newarray int
    new A      multianewarray [[I 2           `#12` is a raw pool index in any pool operand
    getfield A.x:I                            invokestatic interface I.m:()V
    invokeinterface I.m:(J)V [count [zero]]   invokedynamic name:()V
    ldc 1    ldc 1.5f    ldc "text"    ldc class A    ldc2_w 1L    ldc2_w 1.5
    tableswitch 0 zero one default:other      lookupswitch 1:one 9:nine default:other
    .catch java/lang/Error from to handler    `any` catches everything
    .line 12

A StackMapTable frame applies to the next instruction:

    .frame int A | long                       locals | stack
    .same    .same_locals int    .chop 1    .append int A

Types are top, int, float, double, long, null, uninitializedThis, uninitialized(label) or a class.
"""

import re
import struct


def _each(prefixes, *stems):
    return [prefix + stem for stem in stems for prefix in prefixes]


def _numbered(stem):
    return [f"{prefix}{stem}_{slot}" for prefix in "ilfda" for slot in range(4)]


_CONDITIONS = ("eq", "ne", "lt", "ge", "gt", "le")
_MNEMONICS = " ".join(
    [
        "nop aconst_null iconst_m1 iconst_0 iconst_1 iconst_2 iconst_3 iconst_4 iconst_5",
        "lconst_0 lconst_1 fconst_0 fconst_1 fconst_2 dconst_0 dconst_1",
        "bipush sipush ldc ldc_w ldc2_w",
        *_each("ilfda", "load"),
        *_numbered("load"),
        *_each("ilfdabcs", "aload"),
        *_each("ilfda", "store"),
        *_numbered("store"),
        *_each("ilfdabcs", "astore"),
        "pop pop2 dup dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 swap",
        *_each("ilfd", "add", "sub", "mul", "div", "rem", "neg"),
        *_each("il", "shl", "shr", "ushr", "and", "or", "xor"),
        "iinc i2l i2f i2d l2i l2f l2d f2i f2l f2d d2i d2l d2f i2b i2c i2s",
        "lcmp fcmpl fcmpg dcmpl dcmpg",
        *_each(["if"], *_CONDITIONS),
        *_each(["if_icmp"], *_CONDITIONS),
        "if_acmpeq if_acmpne goto jsr ret tableswitch lookupswitch",
        *_each("ilfda", "return"),
        "return getstatic putstatic getfield putfield",
        *_each(["invoke"], "virtual", "special", "static", "interface", "dynamic"),
        "new newarray anewarray arraylength athrow checkcast instanceof monitorenter monitorexit",
        "wide multianewarray ifnull ifnonnull goto_w jsr_w",
    ]
).split()
OPCODES = {mnemonic: opcode for opcode, mnemonic in enumerate(_MNEMONICS)}

_ARRAY_TYPES = ("boolean", "char", "float", "double", "byte", "short", "int", "long")
_SIMPLE_TYPES = ("top", "int", "float", "double", "long", "null", "uninitializedThis")


def _number(value, size):
    return (int(value) % 256**size).to_bytes(size)


class Assembler:
    """Assembles on construction into `code`, and `handlers`, `frames` and `lines` for `pack`."""

    def __init__(self, pool, source):
        self.pool = pool
        self.labels = {}
        self._indexes = {}
        # No size depends on a label, so the second pass has every one right.
        for self._final in (False, True):
            self.code, self.handlers, self.frames, self.lines = bytearray(), [], [], []
            self._last_frame = -1
            for item in source:
                if isinstance(item, bytes):
                    self.code += item
                    continue
                for line in filter(None, map(str.strip, item.split("\n"))):
                    self._line(line)

    def _line(self, line):
        word, *operands = line.split()
        if word.endswith(":"):
            self.labels[word[:-1]] = len(self.code)
            if operands:
                self._line(line[len(word) :].strip())
        elif word == ".catch":
            caught = 0 if operands[0] == "any" else self._class(operands[0])
            self.handlers.append((*map(self._pc, operands[1:]), caught))
        elif word == ".line":
            self.lines.append((len(self.code), int(operands[0])))
        elif word.startswith("."):
            self.frames.append(self._frame(word, operands))
        else:
            text = line[len(word) :].strip()
            self.code += bytes([OPCODES[word]]) + self._operands(word, operands, text)

    def _operands(self, mnemonic, operands, text):
        if mnemonic.startswith(("if", "goto", "jsr")):
            return self._jump(text, 4 if mnemonic.endswith("_w") else 2)
        if mnemonic.endswith("switch"):
            return self._switch(mnemonic, operands)
        if mnemonic.startswith("ldc"):
            return self._loadable(text).to_bytes(1 if mnemonic == "ldc" else 2)
        if mnemonic.startswith(("get", "put", "invoke")):
            return self._member(mnemonic, operands)
        if mnemonic in ("new", "anewarray", "checkcast", "instanceof", "multianewarray"):
            return self._class(operands[0]).to_bytes(2) + bytes(map(int, operands[1:]))
        if mnemonic == "newarray" and text in _ARRAY_TYPES:
            return bytes([4 + _ARRAY_TYPES.index(text)])
        if mnemonic == "wide":
            return bytes([OPCODES[operands[0]]]) + b"".join(_number(n, 2) for n in operands[1:])
        return b"".join(_number(n, 2 if mnemonic == "sipush" else 1) for n in operands)

    def _pc(self, label):
        if label.lstrip("-").isdigit():
            return int(label)
        return self.labels[label] if self._final else 0

    def _jump(self, label, size):
        return _number(self._pc(label) - len(self.code), size)

    def _switch(self, mnemonic, operands):
        *cases, default = operands
        head = bytes(3 - len(self.code) % 4) + self._jump(default.removeprefix("default:"), 4)
        if mnemonic == "tableswitch":
            low, *targets = cases
            bounds = struct.pack(">ii", int(low), int(low) + len(targets) - 1)
            return head + bounds + b"".join(self._jump(target, 4) for target in targets)
        pairs = [case.split(":") for case in cases]
        rows = b"".join(_number(key, 4) + self._jump(target, 4) for key, target in pairs)
        return head + _number(len(pairs), 4) + rows

    def _class(self, name):
        return int(name[1:]) if name.startswith("#") else self.pool.cls(name)

    def _loadable(self, text):
        if text.startswith('"'):
            return self.pool.string(text[1:-1])
        if text.startswith(("#", "class ")):
            return self._class(text.removeprefix("class "))
        if text.endswith("L"):
            return self.pool.long(int(text[:-1]))
        if text.endswith("f"):
            return self.pool.float(float(text[:-1]))
        return self.pool.double(float(text)) if "." in text else self.pool.integer(int(text))

    def _member(self, mnemonic, operands):
        of_interface = operands[0] == "interface"
        reference, *trailing = operands[of_interface:]
        target, _, descriptor = reference.partition(":")
        owner, _, name = target.rpartition(".")
        if reference.startswith("#"):
            index = int(reference[1:])
        elif mnemonic == "invokedynamic":
            if reference not in self._indexes:
                self._indexes[reference] = self.pool.invoke_dynamic(name, descriptor)
            index = self._indexes[reference]
        elif of_interface or mnemonic == "invokeinterface":
            index = self.pool.interface_methodref(owner, name, descriptor)
        elif mnemonic.startswith("invoke"):
            index = self.pool.methodref(owner, name, descriptor)
        else:
            index = self.pool.fieldref(owner, name, descriptor)
        usual = [0, 0] if mnemonic == "invokedynamic" else []
        if mnemonic == "invokeinterface":
            arguments = re.findall(r"\[*(?:L[^;]*;|[A-Z])", descriptor.partition(")")[0])
            usual = [1 + sum(2 if argument in "JD" else 1 for argument in arguments), 0]
        return index.to_bytes(2) + bytes([*map(int, trailing), *usual[len(trailing) :]])

    def _frame(self, kind, words):
        delta = len(self.code) - self._last_frame - 1
        self._last_frame = len(self.code)
        if kind == ".same":
            return bytes([delta]) if delta < 64 else (bytes([251]), delta)
        if kind == ".same_locals":
            head = bytes([64 + delta]) if delta < 64 else (bytes([247]), delta)
            return head, self._type(words[0])
        if kind == ".chop":
            return bytes([251 - int(words[0])]), delta
        if kind == ".append":
            return bytes([251 + len(words)]), delta, *map(self._type, words)
        assert kind == ".frame", f"unknown directive {kind}"
        local_types, _, stack = " ".join(words).partition("|")
        tables = [list(map(self._type, part.split())) for part in (local_types, stack)]
        return bytes([255]), delta, *tables

    def _type(self, word):
        if word in _SIMPLE_TYPES:
            return bytes([_SIMPLE_TYPES.index(word)])
        if created := re.fullmatch(r"uninitialized\((.*)\)", word):
            return bytes([8]), self._pc(created[1])
        return bytes([7]), self._class(word)
