/** The rows of every table but those named, each table as sorted JSON texts. What any request changes is left out. */
export async function readTables(sql, except = []) {
  const names = await sql`
    select tablename from pg_tables where schemaname = current_schema() and tablename !~ '^audit_' order by 1`;
  const tables = {};
  for (const { tablename } of names.filter(({ tablename }) => !except.includes(tablename))) {
    const rows = await sql`select to_json(whole)::text as text from ${sql(tablename)} whole`;
    tables[tablename] = [...rows].map(({ text }) => text.replace(/,"last_used_at":[^,}]+/, '')).sort();
  }
  return tables;
}
