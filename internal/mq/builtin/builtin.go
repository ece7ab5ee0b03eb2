// Package builtin is mq's library: selectors, attributes, functions and the
// standard modules. Each family of functions is one file, and in it one table
// of names, parameters, help and code.
package builtin

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"mqdb/internal/mq/value"
)

// Env is what builtins see of the run that calls them. It serves one goroutine.
type Env struct {
	*value.Meter
	// File is the path of the document.
	File string
	// Message takes what print and stderr write.
	Message func(string)

	patterns map[string]*regexp.Regexp
	// advised says that the user has been told how to get all nodes at once.
	advised bool
}

// Dependence is what a function's result or effect depends on, besides its arguments.
type Dependence uint8

// The dependences.
const (
	OnNothing Dependence = iota
	// OnChance is also the clock, and whether the function is called at all.
	OnChance
	// OnFile marks the names that stand for the document's path, and need no call.
	OnFile
)

// entry is a row of a family's table. Params is written as in a def.
type entry struct {
	name, params, help string
	run                func(call) any
}

// Builtin is a function of the library. A module's member is named "module::member".
type Builtin struct {
	Name, Family, Help string
	Depends            Dependence
	value.Arity

	params []string
	run    func(call) any
}

// Usage returns the call as the manual shows it.
func (b *Builtin) Usage() string {
	if b.Depends == OnFile {
		return b.Name
	}
	return b.Name + "(" + strings.Join(b.params, ", ") + ")"
}

// Call runs the function with arguments that its arity admits. It does not keep the slice.
func (b *Builtin) Call(env *Env, self value.Value, args value.Array) value.Value {
	return env.Keep(b.run(call{env, b, self, args}))
}

// Function returns the builtin as a value.
func (b *Builtin) Function(env *Env) *value.Function {
	return &value.Function{Name: b.Name, Arity: b.Arity, Native: true, Call: func(self value.Value, args value.Array) value.Value {
		env.Enter(1)
		defer env.Leave(1)
		return b.Call(env, self, args)
	}}
}

type family struct {
	name    string
	depends Dependence
	entries []entry
}

// Modules returns the names of the standard modules.
func Modules() []string { return []string{"section", "table", "md", "csv", "json", "yaml", "toml"} }

func families() []family {
	return []family{
		{"type", OnNothing, typeFunctions()},
		{"operator", OnNothing, operatorFunctions()},
		{"number", OnNothing, slices.Concat(numberFunctions(), statisticsFunctions())},
		{"text", OnNothing, textFunctions()},
		{"pattern", OnNothing, patternFunctions()},
		{"encoding", OnNothing, encodingFunctions()},
		{"sequence", OnNothing, sequenceFunctions()},
		{"array", OnNothing, arrayFunctions()},
		{"callback", OnNothing, slices.Concat(callbackFunctions(), combinatorFunctions())},
		{"dict", OnNothing, slices.Concat(dictFunctions(), nestedFunctions())},
		{"node", OnNothing, slices.Concat(nodeFunctions(), layoutFunctions())},
		{"constructor", OnNothing, constructorFunctions()},
		{"time", OnNothing, timeFunctions()},
		{"path", OnNothing, pathFunctions()},
		{"path", OnFile, fileNames()},
		{"random", OnChance, randomFunctions()},
		{"control", OnChance, controlFunctions()},
		{"unavailable", OnNothing, unavailableFunctions()},
		{"section", OnNothing, sectionModule()},
		{"table", OnNothing, tableModule()},
		{"md", OnNothing, mdModule()},
		{"csv", OnNothing, csvModule()},
		{"json", OnNothing, jsonModule()},
		{"yaml", OnNothing, yamlModule()},
		{"toml", OnNothing, tomlModule()},
	}
}

// library is built on first use. Some functions call others by name, so it cannot be a sync.OnceValue.
var library struct {
	once   sync.Once
	all    []*Builtin
	byName map[string]*Builtin
}

func build() {
	library.byName = map[string]*Builtin{}
	for _, f := range families() {
		prefix := ""
		if slices.Contains(Modules(), f.name) {
			prefix = f.name + "::"
		}
		for _, e := range f.entries {
			b := &Builtin{Name: prefix + e.name, Family: f.name, Help: e.help, Depends: f.depends, run: e.run}
			if e.params != "" {
				b.params = strings.Split(e.params, ", ")
			}
			for _, param := range b.params {
				switch {
				case param[0] == '*':
					b.Variadic = true
				case strings.Contains(param, "="):
					b.Optional++
				default:
					b.Required++
				}
			}
			library.all, library.byName[b.Name] = append(library.all, b), b
		}
	}
}

// All returns the functions, family by family.
func All() []*Builtin {
	library.once.Do(build)
	return library.all
}

// Lookup returns the function of a name, or nil.
func Lookup(name string) *Builtin {
	library.once.Do(build)
	return library.byName[name]
}
