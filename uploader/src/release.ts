import { execFileSync } from 'node:child_process'

const GIT_TIMEOUT_MS = 5000

const COMMIT_VARIABLES = [
  'GITHUB_SHA', // GitHub, Gitea and Forgejo Actions
  'CI_COMMIT_SHA', // GitLab, Woodpecker
  'BITBUCKET_COMMIT',
  'CIRCLE_SHA1',
  'TRAVIS_COMMIT',
  'BUILDKITE_COMMIT',
  'DRONE_COMMIT_SHA',
  'BUILD_SOURCEVERSION', // Azure Pipelines
  'BUILD_VCS_NUMBER', // TeamCity
  'CODEBUILD_RESOLVED_SOURCE_VERSION',
  'AWS_COMMIT_ID', // Amplify
  'VERCEL_GIT_COMMIT_SHA',
  'COMMIT_REF', // Netlify
  'CF_PAGES_COMMIT_SHA',
  'WORKERS_CI_COMMIT_SHA',
  'RENDER_GIT_COMMIT',
  'RAILWAY_GIT_COMMIT_SHA',
  'SOURCE_VERSION', // Heroku
  'SOURCE_COMMIT', // Docker Hub, Coolify
  'COMMIT_SHA', // Google Cloud Build
  'GIT_COMMIT', // Jenkins
]

/** The release of a build that is given none: `WITNESS_RELEASE`, the folder's git commit, or the one that CI names. */
export function findRelease(folder: string = process.cwd()): string | undefined {
  return process.env.WITNESS_RELEASE?.trim() || gitCommit(folder) || ciCommit()
}

function gitCommit(cwd: string): string | undefined {
  try {
    return execFileSync('git', ['rev-parse', '--verify', 'HEAD'], {
      cwd,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
      timeout: GIT_TIMEOUT_MS,
      windowsHide: true,
    }).trim()
  } catch {
    // No git, no repository or no commit yet, as in most container builds.
    return undefined
  }
}

function ciCommit(): string | undefined {
  // Amplify and Buildkite say "HEAD" for a build that was started by hand.
  return COMMIT_VARIABLES.map((name) => process.env[name]?.trim()).find((value) => value && value !== 'HEAD')
}
