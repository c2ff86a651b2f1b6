" Syntax of the .lst models of lstc. Most keywords count only in their own place.
if exists('b:current_syntax')
  finish
endif

syntax keyword lstcReserved if then else and or not for in
syntax match lstcConstant /\<\%(any\|all\|inf\|age\|size\)\>/
syntax match lstcDeclaration /\%(\%(^\|[;{}]\)\s*\)\@80<=\%(model\|const\|param\|let\|dist\|count\|require\|output\|symbol\|queue\)\>/
syntax match lstcDeclaration /\%(\<queue\s\+\)\@20<=\%(priority\|soap\|shared\)\>/
syntax match lstcStatement /\%(\%(^\|[;{}]\)\s*\)\@80<=\%(arrivals\|resist\|run\|try\|yield\|restart\|replay\|class\|size\|rank\|limit\|speed\)\>/
syntax match lstcStatement /\<when\s\+preempted\%(\s\+by\)\=\>/
syntax match lstcFunction /\<\%(E\|P\|Var\|SD\)\ze\[/
syntax match lstcFunction /\<\%(exp\|log\|sqrt\|abs\|floor\|gamma\|min\|max\|sum\|prod\|excess\|Mix\|quantile\|diff\|slope\|remaining\|gittins\)\ze(/
syntax match lstcFamily /\<\%(Det\|Exp\|Uniform\|Erlang\|Gamma\|Hyperexp\|Discrete\|Coxian\|PhaseType\|Pareto\|BoundedPareto\|LogNormal\|Weibull\|Fit\|Empirical\)\ze(/
syntax match lstcNumber /\<\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=/
syntax region lstcString start=/"/ skip=/\\./ end=/"/ oneline
syntax match lstcComment /#.*/ contains=@Spell

highlight default link lstcReserved Conditional
highlight default link lstcConstant Constant
highlight default link lstcDeclaration Keyword
highlight default link lstcStatement Statement
highlight default link lstcFunction Function
highlight default link lstcFamily Type
highlight default link lstcNumber Number
highlight default link lstcString String
highlight default link lstcComment Comment

let b:current_syntax = 'lstc'
