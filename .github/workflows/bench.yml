# Runs the pull request's code, and so has a token that can only read.
# comment.yml posts what this workflow leaves behind.
name: bench
on: pull_request
permissions:
  contents: read
concurrency:
  group: bench-${{ github.event.pull_request.number }}
  cancel-in-progress: true
jobs:
  compare:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      # The checkout is the merge of the pull request, whose first parent is its base.
      - name: Compare with the base
        run: ./bench.sh --against HEAD^1 > comparison.md
      - name: Write the summary
        if: ${{ !cancelled() }}
        run: |
          [ -s comparison.md ] || echo '## rombench: the comparison did not finish' > comparison.md
          cat comparison.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: comparison
          path: comparison.md
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: runs
          path: results/against
