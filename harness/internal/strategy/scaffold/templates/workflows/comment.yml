# Keeps one comment on each pull request up to date. It has a write token, so it
# checks nothing out and runs nothing of the pull request's. The artifact is
# only text to it, and the pull request is found from the event, not from that text.
name: comment
on:
  workflow_run:
    workflows: [bench]
    types: [completed]
permissions: {}
concurrency:
  group: comment-${{ github.event.workflow_run.head_repository.full_name }}-${{ github.event.workflow_run.head_branch }}
jobs:
  comment:
    if: github.event.workflow_run.event == 'pull_request' && contains(fromJSON('["success", "failure"]'), github.event.workflow_run.conclusion)
    runs-on: ubuntu-latest
    permissions:
      actions: read
      pull-requests: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: comparison
          path: ${{ runner.temp }}/comparison
          run-id: ${{ github.event.workflow_run.id }}
          github-token: ${{ github.token }}
      - uses: actions/github-script@v7
        with:
          script: |
            const run = context.payload.workflow_run;
            const pulls = await github.paginate(github.rest.pulls.list, {
              ...context.repo, state: 'open', head: `${run.head_repository.owner.login}:${run.head_branch}`,
            });
            const marker = '<!-- rombench -->';
            const text = require('fs').readFileSync(`${process.env.RUNNER_TEMP}/comparison/comparison.md`, 'utf8');
            const body = `${marker}\n${text.slice(0, 60000).replaceAll('@', '@&#8288;')}\n\n[Measured](${run.html_url}) at ${run.head_sha}, by the pull request's own code.`;
            // A run that a later push has overtaken matches none.
            for (const pull of pulls.filter(p => p.head.sha === run.head_sha)) {
              const comments = await github.paginate(github.rest.issues.listComments, {...context.repo, issue_number: pull.number});
              const ours = comments.find(c => c.user.login === 'github-actions[bot]' && c.body.startsWith(marker));
              await (ours
                ? github.rest.issues.updateComment({...context.repo, comment_id: ours.id, body})
                : github.rest.issues.createComment({...context.repo, issue_number: pull.number, body}));
            }
