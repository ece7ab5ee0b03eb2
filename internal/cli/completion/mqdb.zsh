#compdef mqdb
# Completion of mqdb's arguments in zsh. In ~/.zshrc, after compinit: eval "$(mqdb completion zsh)"
_mqdb() {
	local -a found
	found=(${(f)"$("${(Q)words[1]}" __complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
	if (( $#found )); then
		found=("${(@)found/$'\t'/:}")
		_describe mqdb found
	else
		compset -P '--*='
		_files
	fi
}
if [[ $funcstack[1] == _mqdb ]]; then _mqdb "$@"; else compdef _mqdb mqdb; fi
