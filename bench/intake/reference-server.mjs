// The two yardsticks. With no argument it only parses the body; given a map, it loads that for each request.
import { readFile } from 'node:fs/promises'
import Koa from 'koa'
import { SourceMapConsumer } from 'source-map'

const mapFile = process.argv[2]

const app = new Koa().use(async (ctx) => {
  const body = await new Promise((resolve) => {
    const parts = []
    ctx.req.on('data', (part) => parts.push(part)).on('end', () => resolve(Buffer.concat(parts).toString()))
  })
  const report = JSON.parse(body)
  if (mapFile) {
    await SourceMapConsumer.with(await readFile(mapFile, 'utf8'), null, (consumer) => {
      for (const [, line, column] of report.stack.matchAll(/:(\d+):(\d+)\)/g))
        consumer.originalPositionFor({ line: +line, column: column - 1 })
    })
  }
  ctx.status = 202
})

const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port))
process.on('disconnect', () => process.exit())
