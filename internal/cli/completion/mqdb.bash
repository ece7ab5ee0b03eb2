# Completion of mqdb's arguments in bash. In ~/.bashrc: eval "$(mqdb completion bash)"
_mqdb() {
	local line words=("${COMP_WORDS[@]:1:COMP_CWORD}")
	[[ ${COMP_WORDS[COMP_CWORD]} == = ]] && words+=("")
	COMPREPLY=()
	while IFS= read -r line; do
		[[ $line ]] && COMPREPLY+=("${line%%$'\t'*}")
	done <<<"$("${COMP_WORDS[0]}" __complete "${words[@]}" 2>/dev/null)"
	return 0
}
complete -o default -F _mqdb mqdb
