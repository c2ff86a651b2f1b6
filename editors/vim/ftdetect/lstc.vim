" Vim takes .lst for an assembler listing, so this must override its choice.
autocmd BufRead,BufNewFile *.lst set filetype=lstc
