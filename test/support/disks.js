// Scripts that stand in for `lsblk` and `smartctl`, so that no test touches a real disk. The JSON follows the sources
// of util-linux and smartmontools 7.
import { readFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { scratchFolder } from './folders.js';

const envelope = (protocol, type, { serial = 'S1', temperature = 30, exit = 0 }) => ({
  smartctl: { version: [7, 4], exit_status: exit },
  device: { protocol, type },
  serial_number: serial,
  temperature: { current: temperature },
  power_on_time: { hours: 1000 },
});

/** `attributes` are `[id, name, raw text, more fields]`, and `tests` are `[type, status code]` with the newest first. */
export function ataReport(disk = {}) {
  const {
    passed = true,
    reallocated = 0,
    pending = 0,
    attributes = [],
    tests = [],
    testing = false,
    more,
  } = disk;
  const table = [
    [5, 'Reallocated_Sector_Ct', reallocated],
    [197, 'Current_Pending_Sector', pending],
    ...attributes,
  ];
  return {
    ...envelope('ATA', 'sat', disk),
    model_name: disk.model ?? 'ACME HD4000',
    rotation_rate: 7200,
    in_smartctl_database: true,
    smart_status: { passed },
    ata_smart_data: { self_test: { status: { value: testing ? 0xf9 : 0 } } },
    ata_smart_attributes: {
      table: table.map(([id, name, raw, fields]) => ({
        id,
        name,
        value: 100,
        when_failed: '',
        raw: { value: 2 ** 40, string: String(raw) },
        ...fields,
      })),
    },
    ata_smart_self_test_log: {
      standard: {
        table: tests.map(([type, value]) => ({
          type: { string: `${type} offline` },
          status: { value, string: value === 0 ? 'Completed without error' : 'Completed: read failure' },
          lifetime_hours: 900,
        })),
      },
    },
    ...more,
  };
}

export function nvmeReport({ health, more, ...disk } = {}) {
  const log = { critical_warning: 0, percentage_used: 3, media_errors: 0, ...health };
  const smart_status = {
    passed: log.critical_warning === 0,
    nvme: { temperature_above_or_below_threshold: (log.critical_warning & 2) > 0 },
  };
  return {
    ...envelope('NVMe', 'nvme', disk),
    model_name: 'ACME NV',
    smart_status,
    nvme_smart_health_information_log: log,
    ...more,
  };
}

export function sasReport({ defects = 0, uncorrected = 0, more, ...disk } = {}) {
  return {
    ...envelope('SCSI', 'scsi', disk),
    scsi_model_name: 'ACME SAS600',
    rotation_rate: 10_000,
    smart_status: { passed: true },
    scsi_grown_defect_list: defects,
    scsi_error_counter_log: {
      read: { total_errors_corrected: 10 ** 9, total_uncorrected_errors: uncorrected },
    },
    ...more,
  };
}

export const saying = (string, exit_status = 2) => ({ smartctl: { exit_status, messages: [{ string }] } });
export const ASLEEP = saying('Device is in STANDBY mode, exit(2)');

/** Give its `env` and `settings` to the daemon. */
export function standInDisks() {
  const folder = scratchFolder();
  const put = (name, text, mode) => {
    writeFileSync(join(folder, 'next'), text, { mode });
    renameSync(join(folder, 'next'), join(folder, name));
  };
  put('lsblk', `#!/bin/sh\ncat ${folder}/lsblk.json\n`, 0o755);
  put(
    'smartctl',
    `#!/bin/sh
    for last; do :; done
    echo "$*" >> ${folder}/calls
    report=${folder}/$(basename -- "$last").json
    case "$*" in
      *--scan*) echo '{"smartctl":{},"devices":[]}'; exit;;
      *--nocheck=standby*) grep -q STANDBY "$report" && cat "$report" && exit 2;;
    esac
    case "$*" in *--test=*) echo '{"smartctl":{"exit_status":0}}'; exit;; esac
    grep -q hang "$report" && exec sleep 300
    cat "$report"`,
    0o755,
  );
  const report = (path, json) => put(`${basename(path)}.json`, JSON.stringify(json));
  const show = (disks) => {
    for (const disk of disks) report(disk.name, disk.smart ?? ataReport({ serial: disk.serial }));
    const rows = disks.map((disk) => ({
      type: 'disk',
      size: 4e12,
      model: 'ACME HD4000',
      tran: 'sata',
      ...disk,
      smart: undefined,
    }));
    put('lsblk.json', JSON.stringify({ blockdevices: rows }));
  };
  show([]);
  return {
    env: { PATH: `${folder}:${process.env.PATH}` },
    settings: { WATCH_DISKS: true, DISK_POLL_SECONDS: 2, STATE_POLL_SECONDS: 1 },
    /** Rows of lsblk, each with an optional `smart` report. */
    show,
    report,
    calls: () =>
      readFileSync(join(folder, 'calls'), { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1),
  };
}

/** A blank file that ZFS can use, and its row for `show`. */
export function diskFile(path, serial, megabytes) {
  writeFileSync(path, '', { flag: 'a' });
  truncateSync(path, megabytes * 2 ** 20);
  return { name: path, serial, size: megabytes * 2 ** 20 };
}
