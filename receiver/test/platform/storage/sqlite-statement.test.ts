import Database from 'better-sqlite3'
import { expect, onTestFinished, test } from 'vitest'
import { prepareStatement } from '../../../src/platform/storage/sqlite-statement.ts'

function connect() {
  const connection = new Database(':memory:').exec(`
    create table things (id integer, name text, bytes blob);
    insert into things values (1, 'é', x'00ff'), (1125899906842624, null, null)`)
  onTestFinished(() => void connection.close())
  return connection
}

test.each([
  'select * from things where id > ?',
  'select * from things where id < ?',
  'select id, name as id, 1.5 + ? from things',
  'update things set name = name where id > ? returning *',
])("the rows are the driver's own: %s", (text) => {
  const connection = connect()
  const rows = connection.prepare(text).all([0])
  const statement = prepareStatement(connection, text)
  expect(statement.all([0])).toEqual(rows)
  expect([...statement.iterate([0])]).toEqual(rows)
})

test('a statement that is kept through a migration gives each value its right name', () => {
  const connection = connect()
  const statement = prepareStatement(connection, "select things.*, 'x' as last from things")
  statement.all([])
  connection.exec('alter table things add column added integer default 7')
  expect(statement.all([])[0]).toMatchObject({ id: 1, added: 7, last: 'x' })
})
