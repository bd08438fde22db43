" The first colours of a class's listing and bytes; the server's semantic tokens refine them.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,$,.,/
syntax sync minlines=1 maxlines=1

syntax keyword classfileModifier public protected private static final abstract synchronized
syntax keyword classfileModifier volatile transient native strictfp default sealed open
syntax keyword classfileKeyword class interface enum record module extends implements throws super
syntax keyword classfileType void boolean byte char short int long float double

syntax match classfileNumber /\<-\=\%(0x\x\+\|\d\+\%(\.\d\+\%(E-\=\d\+\)\=\)\=[lfd]\=\)\>/
syntax match classfileIndex /#\d\+/
syntax match classfileFlag /\<ACC_[A-Z_]\+\>/
syntax match classfileAttribute /^\s*\zs\%(Constant pool\|Exception table\|\u\w\+\)\ze:/
syntax match classfileString /"\%([^"\\]\|\\.\)*"/
syntax match classfileComment /\s\zs\/\/.*/
syntax match classfileHeader /^Classfile .*\|^  \%(Last modified\|SHA-256 checksum\) .*/

syntax match classfileOffset /^\s\+\zs\d\+:/ nextgroup=classfileOpcode skipwhite
" In the text that is compared, an instruction has no offset.
syntax match classfileOpcode /^ \{6}\zs\l[a-z0-9_]*\ze\%( \|$\)/
syntax match classfileOpcode /\l[a-z0-9_]*/ contained

syntax match classfileEntry /^\s*\zs#\d\+ = / contains=classfileIndex nextgroup=classfileKind,classfileUtf8
syntax match classfileKind /\u\w\+/ contained
syntax match classfileUtf8 /Utf8\>/ contained nextgroup=classfileText skipwhite
syntax match classfileText /\S.*/ contained

syntax match classfileByteOffset /^\x\{4,}\ze  / nextgroup=classfileBytes skipwhite
syntax match classfileBytes /\x\x\%( \x\x\)*\>/ contained

highlight default link classfileModifier StorageClass
highlight default link classfileKeyword Keyword
highlight default link classfileType Type
highlight default link classfileNumber Number
highlight default link classfileIndex Identifier
highlight default link classfileFlag Constant
highlight default link classfileAttribute Title
highlight default link classfileString String
highlight default link classfileComment Comment
highlight default link classfileHeader Comment
highlight default link classfileOffset Label
highlight default link classfileOpcode Statement
highlight default link classfileKind Type
highlight default link classfileUtf8 Type
highlight default link classfileText String
highlight default link classfileByteOffset LineNr
highlight default link classfileBytes Number

let b:current_syntax = 'classfile'
