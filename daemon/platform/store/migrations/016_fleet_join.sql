-- The id that a job had before its host joined a fleet. The runner and the log still know it by that.
alter table jobs add column id_in_spool bigint;

-- The newest migration that the machine's daemon knows. Null for one that knows none after 009.
alter table machines add column schema_version smallint;

-- Such a daemon may open a fleet's database, and would run a job without its user, its timeout or its secrets.
alter table jobs add constraint jobs_options_need_newer_daemon
  check (state <> 'running' or runner_version > 1 or (options = '{}' and secrets is null)) not valid;
