VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X github.com/trigpoint/trigpoint/internal/cli.version=$(VERSION)'
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
FUZZTIME ?= 2m
LINTER = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# The tests that are slow for their size, some for over half of Go's usual timeout. make sweeps runs these, and make test all the others.
SWEEPS = EveryProjectedSystem|EveryGeographicSystem|EverySystemAsWKT|EllipsesCover|LimitsOnAWorkbook|MoreRowsThanASheet|UnderWine

.PHONY: build page demo test sweeps race lint api fuzz bench dist proj generate clean

build:
	$(BUILD) -o trigpoint .

page: build
	./trigpoint serve

demo: build
	./trigpoint run samples/jobs/network.yaml
	@echo; echo 'Some columns of samples/out/network.out.csv:'
	@head -n 6 samples/out/network.out.csv | sed 's/"[^"]*"/-/' | cut -d, -f1-3,22-25,33

test:
	go test -skip '$(SWEEPS)' ./...

sweeps: proj
	go test -timeout 20m -run '$(SWEEPS)' ./...

# The tests that are left out are slow for their sheer size, and would take minutes here. make test and make sweeps run them.
race:
	GORACE=atexit_sleep_ms=0 go test -race -timeout 20m -skip '$(SWEEPS)|Cs2cs|InTheBrowser|ErrAsStated|Limit|LibreOffice|MonteCarlo|VeryMany|OtherRowsChange|AnUnknownWordChanges' ./...

lint:
	go run $(LINTER) run

api:
	.ci/api

fuzz:
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | while IFS=': ' read -r file _ name; do \
		go test "$$(dirname "$$file")" -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s || exit 1; \
	done

bench: build
	go run ./internal/bench

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%-*}; name=trigpoint-$$platform; mkdir -p dist/$$name; \
		GOOS=$$os GOARCH=$${platform#*-} $(BUILD) -o dist/$$name/ .; \
		cp -R README.md NOTICE.md docs samples dist/$$name/; \
		if [ $$os = darwin ]; then cp packaging/Trigpoint.command dist/$$name/; fi; \
		rm -rf dist/$$name/samples/out dist/$$name/samples/internal; \
		mkdir dist/$$name/schemas; cp schemas/*.schema.json dist/$$name/schemas/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && { sha256sum trigpoint-* 2>/dev/null || shasum -a 256 trigpoint-*; } > SHA256SUMS

proj:
	.ci/proj

generate: proj
	go generate ./...

clean:
	rm -rf trigpoint dist samples/out .cache
