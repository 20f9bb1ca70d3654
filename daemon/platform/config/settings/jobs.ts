import { boolean, choice, integer, size } from '../setting.js';

export const jobsSettings = {
  JOB_CONCURRENCY: integer(1, 1000, {
    fallback: '32',
    reloadable: true,
    help: 'How many plain jobs run at once. Each named queue runs one job beside them.',
  }),
  JOB_KILL_SECONDS: integer(0, 3600, {
    fallback: '5',
    reloadable: true,
    help: 'How long a killed job has between TERM and KILL.',
  }),
  JOB_CGROUPS: boolean({
    fallback: 'false',
    reloadable: true,
    help: "Give each job a cgroup below the daemon's, so that a kill finds all of its processes. Linux only. The systemd unit sets it.",
  }),
  JOB_LOG_SIZE: size(1024, {
    fallback: '64M',
    reloadable: true,
    help: "How much of a job's output is logged. Past that, only the last 64 KiB of each command are added.",
  }),
  JOB_LOGS_TOTAL_SIZE: size(1024, {
    fallback: '1G',
    reloadable: true,
    help: 'The most that the logs of finished jobs take together. The oldest go first.',
  }),
  JOB_HISTORY_DAYS: integer(1, 36_500, {
    fallback: '90',
    reloadable: true,
    help: 'How long a finished job and its log are kept.',
  }),
  JOB_HISTORY_SIZE: size(1024, {
    fallback: '256M',
    reloadable: true,
    help: 'The most that finished jobs take in the database, at about 1 KiB each. The oldest go first.',
  }),
  RUNNER_IDLE_SECONDS: integer(1, 86_400, {
    fallback: '60',
    help: 'How long the process that starts jobs stays after the last one.',
  }),
  PACKAGE_MANAGER: choice(['auto', 'apt', 'pkg', 'off'], {
    fallback: 'auto',
    help: 'What serves sysadm/pkg and sysadm/update: apt, pkg, off, or auto for pkg on FreeBSD and apt elsewhere.',
  }),
};
