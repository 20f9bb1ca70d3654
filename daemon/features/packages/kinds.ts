// The kinds of job, named after the classes that start them.
export const PACKAGE_KIND = 'sysadm/pkg';
export const UPDATE_KIND = 'sysadm/update';
export const GUEST_KIND = 'sysadm/iohyve';
/** A check on a host with a schedule, whose failure has an alert of its own. */
export const WATCHED_CHECK_KIND = 'update_check';

// SysAdm clients know these jobs by their names.
export const CHECK_JOB = 'sysadm_update_checkupdates';
export const UPDATE_JOB = 'sysadm_update_runupdates::';

/** A package manager takes one order at a time, and updates go through it too. */
export const PACKAGE_QUEUE = 'pkg_queue';
