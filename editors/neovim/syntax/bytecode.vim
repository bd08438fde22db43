" The first colours of assembly text; the server's semantic tokens refine them.
if exists('b:current_syntax')
  finish
endif

syntax sync minlines=1 maxlines=1

syntax match bytecodeNumber /[^ \t,{]\@1<!-\=\%(0x\x\+\|\d\+\%(\.\d\+\)\=\%(E-\=\d\+\)\=[Llfd]\=\)\>/
syntax match bytecodeOpcode /^\s*\zs\l[a-z0-9_]*\S\@!/
syntax match bytecodeLabel /^\s*\zs[0-9A-Za-z_$]\+:\S\@!/
syntax match bytecodeDirective /^\s*\zs\.\a\w*/
syntax match bytecodeString /"\%([^"\\]\|\\.\)*"/
syntax match bytecodeComment /\S\@1<!\/\/.*/

highlight default link bytecodeNumber Number
highlight default link bytecodeOpcode Statement
highlight default link bytecodeLabel Label
highlight default link bytecodeDirective PreProc
highlight default link bytecodeString String
highlight default link bytecodeComment Comment

let b:current_syntax = 'bytecode'
