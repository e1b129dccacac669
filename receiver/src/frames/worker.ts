import { parentPort } from 'node:worker_threads'
import { createJobRunner, type Job } from './jobs.ts'

const run = createJobRunner()
parentPort!.on('message', async (job: Job) => parentPort!.postMessage(await run(job)))
