# For BSD and GNU make alike.
.POSIX:
.PHONY: all build postgres run dev test test-openzfs coverage lint lint-code lint-format lint-types lint-dependencies format bench soak install uninstall uws config clean

PREFIX ?= /usr/local
DESTDIR ?=
UWS_VERSION ?= v20.52.0

all: build

# npm writes this file at the end of an install.
node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --include=dev --no-audit --no-fund
	@touch $@

build: node_modules/.package-lock.json
	@node scripts/build.js

# For tests and benchmarks, which use neither this host's config nor its database.
postgres: build
	@node dist/main.js get-postgres --config /dev/null --state-dir /nonexistent >/dev/null

run: build
	@node dist/main.js get-postgres >/dev/null
	@node dist/main.js serve

# Rebuilds and restarts at each change of daemon/, on a scratch state directory.
dev: postgres
	@node scripts/dev.js

test: postgres
	@node scripts/run-tests.js $(TESTS)

# By line of the TypeScript source, over every process that the tests start. The pages are in coverage/.
# Bundles would distort the lines.
coverage: postgres
	@NO_BUNDLE=1 node scripts/build.js
	@NO_BUNDLE=1 npx c8 node scripts/run-tests.js $(TESTS)

# What zfs-fuse cannot do. It needs root on a host with OpenZFS, which CI is not.
test-openzfs: postgres
	@node scripts/run-tests.js test/openzfs/*.openzfs.js

lint: lint-code lint-format lint-types lint-dependencies

lint-dependencies: node_modules/.package-lock.json
	npx knip --include dependencies,unlisted --no-config-hints

lint-code: node_modules/.package-lock.json
	npx eslint .

lint-format: node_modules/.package-lock.json
	npx prettier --check .

lint-types: node_modules/.package-lock.json
	@for project in tsconfig.json $$(find daemon -name tsconfig.json); do \
		echo "npx tsc --project $$project"; \
		npx tsc --project "$$project" --noEmit --incremental false --tsBuildInfoFile null || exit 1; \
	done

format: node_modules/.package-lock.json
	npx prettier --write --log-level warn .

bench: postgres
	@node scripts/bench/main.js $(CASES)

soak: postgres
	@node scripts/soak/main.js $(SOAK)

install: build
	PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' sh scripts/install.sh

uninstall:
	PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' sh scripts/uninstall.sh

# The upstream uWebSockets.js, for Node 22 and later on glibc 2.38 and later. It is not on npm.
uws: node_modules/.package-lock.json
	npm install --no-save --ignore-scripts --include=dev 'github:uNetworking/uWebSockets.js#$(UWS_VERSION)'

# Writes conf/deckhand.conf and the man page's commands from their own help texts.
config: build
	node scripts/sample-config.js > conf/deckhand.conf
	node scripts/man-page.js > docs/deckhand.8.new && mv docs/deckhand.8.new docs/deckhand.8

clean:
	rm -rf dist coverage
