//! How much memory is free, within the limits of the process's control groups, and how much was used.

use std::fs::read_to_string;
use std::path::Path;

use super::system;

/// The first version of control groups writes a number beyond this where there is no limit.
const UNLIMITED: u64 = 1 << 62;

/// The bytes that a job may still take.
pub fn free_memory() -> u64 {
    let machine = field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kib| kib << 10);
    let machine = machine.or_else(system::physical_memory).unwrap_or(u64::MAX);
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    machine.min(room_in_cgroups(Path::new("/sys/fs/cgroup"), &membership).unwrap_or(u64::MAX))
}

/// The most bytes that the process has had resident.
pub fn peak_memory() -> u64 {
    // Linux's `getrusage` also counts what the parent held before `exec`.
    field(Path::new("/proc/self/status"), "VmHWM:")
        .map_or_else(system::peak_resident, |kib| kib << 10)
}

/// The least room under any limit from the process's own group up to the root.
pub(super) fn room_in_cgroups(mount: &Path, membership: &str) -> Option<u64> {
    let rooms = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, [limit, used, cache]) = if controllers.is_empty() {
            (
                mount.to_owned(),
                ["memory.max", "memory.current", "inactive_file"],
            )
        } else if controllers.split(',').any(|name| name == "memory") {
            let names = [
                "memory.limit_in_bytes",
                "memory.usage_in_bytes",
                "total_inactive_file",
            ];
            (mount.join("memory"), names)
        } else {
            return None;
        };
        let room = |group: &Path| {
            let folder = root.join(group);
            let number = |name| {
                read_to_string(folder.join(name))
                    .ok()?
                    .trim()
                    .parse::<u64>()
                    .ok()
            };
            let limit = number(limit).filter(|&limit| limit < UNLIMITED)?;
            // Files cached and not in use are given up before the limit bites.
            let cache = field(&folder.join("memory.stat"), cache).unwrap_or(0);
            Some(limit.saturating_sub(number(used).unwrap_or(0).saturating_sub(cache)))
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(room)
            .min()
    });
    rooms.min()
}

/// The number on the line of `file` whose first word is `name`.
fn field(file: &Path, name: &str) -> Option<u64> {
    read_to_string(file).ok()?.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        (words.next()? == name).then(|| words.next()?.parse().ok())?
    })
}
