// The kinds of job, named after the classes that start them.
export const PACKAGE_KIND = 'sysadm/pkg';
export const UPDATE_KIND = 'sysadm/update';
export const GUEST_KIND = 'sysadm/iohyve';

/** A package manager takes one order at a time, and updates go through it too. */
export const PACKAGE_QUEUE = 'pkg_queue';
