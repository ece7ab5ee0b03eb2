# build, install and test need only Go. lint, interop and bench also need Python 3.11 or later,
# and install their pinned tools under bin/ and .venv/.

PYTHON ?= python3
VENV := .venv

GOLANGCI_VERSION := v2.12.2
GOLANGCI := bin/golangci-lint-$(GOLANGCI_VERSION)

PACKAGES_lint := ruff==0.17.8 mypy==2.5.0
PACKAGES_interop := pandas==3.1.2 pyarrow==26.0.1 duckdb==2.0.1 polars==2.1.0
PACKAGES_spark := $(PACKAGES_interop) pyspark==4.3.0
PACKAGES_bench := duckdb==2.0.1 duckdb-cli==2.0.1 pyarrow==26.0.1 markdown-query==0.8.3

PYTHON_FILES = $(shell find . -name '*.py' -not -path './.*')

.PHONY: build install test lint interop interop-spark bench

build:
	CGO_ENABLED=0 go build -trimpath -o bin/mqdb ./cmd/mqdb

install:
	CGO_ENABLED=0 go install -trimpath ./cmd/mqdb

test:
	go test ./...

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
