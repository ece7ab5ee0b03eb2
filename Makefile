# build, install and test need only Go. dist, lint, interop and bench also need Python 3.11 or later,
# and install their pinned tools under bin/ and .venv/.

PYTHON ?= python3
VENV := .venv

GOLANGCI_VERSION := v2.12.2
GOLANGCI := bin/golangci-lint-$(GOLANGCI_VERSION)

PACKAGES_lint := ruff==0.17.8 mypy==2.5.0
PACKAGES_interop := pandas==3.1.2 pyarrow==26.0.1 duckdb==2.0.1 polars==2.1.0
PACKAGES_spark := $(PACKAGES_interop) pyspark==4.3.0
PACKAGES_bench := duckdb==2.0.1 duckdb-cli==2.0.1 pyarrow==26.0.1 markdown-query==0.8.3

PYTHON_FILES = $(shell find . -name '*.py' -not -path './.*') $(wildcard .ci/*.py)

# Under this tag Arrow takes encoding/json in place of a library that walks every type in the
# binary at each start. No other module that mqdb links reads the tag.
BUILD_FLAGS := -trimpath -tags=tinygo

VERSION := $(shell sed -n 's/^const version = "\(.*\)"$$/\1/p' internal/cli/cli.go)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

# Where goroutines meet: the library, and the front ends that outlive a query.
RACE_PACKAGES := ./internal/server ./internal/repl ./internal/tui
RACE_TESTS := Terminal|Serve|BlockQuery|Driver|Leaving|Reader|Stopped|Watch

.PHONY: build install dist test race cross lint interop interop-spark bench

build:
	CGO_ENABLED=0 go build $(BUILD_FLAGS) -o bin/mqdb ./cmd/mqdb

install:
	CGO_ENABLED=0 go install $(BUILD_FLAGS) ./cmd/mqdb

dist:
	GOFLAGS="$$GOFLAGS $(BUILD_FLAGS)" $(PYTHON) .ci/dist.py $(VERSION) $(sort $(PLATFORMS))

test:
	go test ./...

race:
	CGO_ENABLED=1 go test -race $(RACE_PACKAGES)
	CGO_ENABLED=1 go test -race -run '$(RACE_TESTS)' . ./internal/cli

# The whole binary for the other systems and the other processor. It is not optimized, to save time.
CROSS_BUILD := CGO_ENABLED=0 go build $(BUILD_FLAGS) -gcflags='all=-N -l' -o /dev/null ./cmd/mqdb

cross:
	GOOS=darwin GOARCH=arm64 $(CROSS_BUILD)
	GOOS=windows GOARCH=amd64 $(CROSS_BUILD)

lint: $(GOLANGCI) $(VENV)/lint.installed
	go vet ./...
	$(GOLANGCI) run
	$(VENV)/bin/ruff check $(PYTHON_FILES)
	$(VENV)/bin/ruff format --check --line-length 120 $(PYTHON_FILES)
	$(VENV)/bin/mypy --strict --ignore-missing-imports $(PYTHON_FILES)

interop: build $(VENV)/interop.installed
	$(VENV)/bin/python arrowexport/testdata/interop.py bin/mqdb

# This needs Java 17 or later.
interop-spark: build $(VENV)/spark.installed
	$(VENV)/bin/python arrowexport/testdata/spark.py bin/mqdb

bench: build $(VENV)/bench.installed
	PATH="$(CURDIR)/$(VENV)/bin:$$PATH" go run ./bench $(ARGS)

$(GOLANGCI):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)
	mv bin/golangci-lint $@

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: Makefile | $(VENV)/pyvenv.cfg
	$(VENV)/bin/pip install --quiet --disable-pip-version-check $(PACKAGES_$*)
	touch $@
