# Runs the entries that a pull request submits to the leaderboard, and compares their errors.
# That is a stranger's code, so the job has no secrets, a token that can only read, and no cache to write to.
name: entries
on:
  pull_request:
    paths: [results/entries/**]
permissions:
  contents: read
concurrency:
  group: entries-${{ github.event.pull_request.number }}
  cancel-in-progress: true
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
          cache: false
      - name: Install what entries in Python need
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends python3-grpcio python3-protobuf python3-scipy python3-sklearn
      # The checkout is the merge of the pull request, whose first parent is its base.
      - name: Run the submitted entries again
        run: .ci/entries HEAD^1
