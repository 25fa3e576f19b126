//! The memory limit that Linux's control groups put on this process.
//!
//! Slurm limits a job's group, and runs the process some levels below it. A level may have no
//! memory controller, where `sysinfo` gives up; so every level is read here, and the least wins.

use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// Where a hierarchy of groups with a memory controller is mounted.
struct Mount<'a> {
    version: Version,
    /// The group that the mount point shows. In a container it is not the hierarchy's root.
    top: &'a str,
    point: &'a str,
}

/// The least limit on the process's own groups and their ancestors. `root` is `/`, but in tests.
pub fn limit(root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mounts = fs::read_to_string(root.join("proc/self/mountinfo")).ok()?;
    let mut limits = Vec::new();
    for mount in mounts.lines().filter_map(Mount::parse) {
        for file in mount.limit_files(&groups) {
            let text = fs::read_to_string(root.join(file)).unwrap_or_default();
            // A group without a limit says `max`.
            limits.extend(text.trim().parse::<u64>().ok());
        }
    }
    limits.into_iter().min()
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

/// The process's group in one hierarchy, from lines of the form `id:controllers:path`.
fn own_group(groups: &str, version: Version) -> Option<&Path> {
    for line in groups.lines() {
        let (_, rest) = line.split_once(':')?;
        let (controllers, path) = rest.split_once(':')?;
        let is_wanted = match version {
            Version::One => lists_memory(controllers),
            Version::Two => controllers.is_empty(),
        };
        if is_wanted {
            return Some(Path::new(path));
        }
    }
    None
}

impl<'a> Mount<'a> {
    /// Reads a line of the form `id parent device top point ... - type source options`.
    fn parse(line: &'a str) -> Option<Self> {
        let (place, kind) = line.split_once(" - ")?;
        let version = match Vec::from_iter(kind.split(' '))[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let mut fields = place.split(' ').skip(3);
        Some(Self {
            version,
            top: fields.next()?,
            point: fields.next()?,
        })
    }

    /// The files with the limits of the process's group and its ancestors, relative to the root.
    fn limit_files(&self, groups: &str) -> Vec<PathBuf> {
        let group = own_group(groups, self.version);
        let Some(below_top) = group.and_then(|group| group.strip_prefix(self.top).ok()) else {
            return Vec::new();
        };
        let name = match self.version {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        };
        let point = Path::new(self.point.trim_start_matches('/'));
        below_top
            .ancestors()
            .map(|level| point.join(level).join(name))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_among(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        limit(root.path())
    }

    #[test]
    fn a_version_2_job_is_limited_by_an_ancestor() {
        let files = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n"),
            (
                "proc/self/mountinfo",
                "24 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
                 30 24 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n",
            ),
            ("cg/slurm/memory.max", "9000\n"),
            ("cg/slurm/job_7/memory.max", "4000\n"),
            ("cg/slurm/job_7/step_0/memory.max", "max\n"),
            ("cg/slurm/job_8/memory.max", "1000\n"),
        ];
        assert_eq!(limit_among(&files), Some(4000));
        assert_eq!(limit_among(&files[..2]), None);
    }

    #[test]
    fn a_version_1_job_is_limited_by_its_memory_controller() {
        let files = [
            (
                "proc/self/cgroup",
                "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n",
            ),
            (
                "proc/self/mountinfo",
                "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                 36 32 0:33 / /cg/memory rw - cgroup cgroup rw,memory\n\
                 42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n",
            ),
            ("cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/slurm/job_7/memory.limit_in_bytes", "4000\n"),
            ("cg/memory/other/memory.limit_in_bytes", "1000\n"),
        ];
        assert_eq!(limit_among(&files), Some(4000));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_mount_point() {
        let files = [
            ("proc/self/cgroup", "4:memory:/docker/abc\n"),
            (
                "proc/self/mountinfo",
                "36 32 0:33 /docker/abc /cg/memory ro - cgroup cgroup rw,memory\n",
            ),
            ("cg/memory/memory.limit_in_bytes", "4000\n"),
        ];
        assert_eq!(limit_among(&files), Some(4000));
    }
}
