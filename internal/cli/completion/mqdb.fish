# Completion of mqdb's arguments in fish. In config.fish: mqdb completion fish | source
function __mqdb_complete
    set -l words (commandline -opc)
    set -l program $words[1]
    set -e words[1]
    set -l typed (commandline -ct)
    $program __complete $words "$typed" 2>/dev/null
end
complete -c mqdb -e
complete -c mqdb -n 'count (__mqdb_complete) >/dev/null' -f -a '(__mqdb_complete)'
