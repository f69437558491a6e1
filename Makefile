GO ?= go
PKGS ?= ./...
LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)

.PHONY: figures build test lint install

# Diagrams, scenario tables and verdicts for the whole catalogue.
figures: build
	bin/interleave figures -o figures

build:
	CGO_ENABLED=0 $(GO) build -o bin/ ./cmd/interleave

test:
	$(GO) test $(PKGS)

lint: $(LINT)
	@files=$$(gofmt -l .); test -z "$$files" || { echo "gofmt would change: $$files"; exit 1; }
	$(GO) vet $(PKGS)
	$(LINT) run $(PKGS)

$(LINT):
	GOBIN="$(CURDIR)/bin" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

install:
	CGO_ENABLED=0 $(GO) install ./cmd/interleave
