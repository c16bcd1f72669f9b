use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use mannerly::store::RedisStore;
use redis::FromRedisValue;

/// A `redis-server` of the test's own, on loopback and with a password.
pub(crate) struct Redis {
    process: Child,
    port: u16,
    folder: tempfile::TempDir,
}

impl Redis {
    pub(crate) const PASSWORD: &str = "redis-s3cret";

    pub(crate) fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        // Another test may take the port between our finding it and Redis binding it.
        let (process, port) = (0..20)
            .find_map(|_| {
                let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
                Some((launch(port, &folder)?, port))
            })
            .expect("redis-server does not start");
        Self { process, port, folder }
    }

    pub(crate) fn url(&self) -> String {
        format!("redis://:{}@127.0.0.1:{}", Self::PASSWORD, self.port)
    }

    pub(crate) fn store(&self) -> RedisStore {
        RedisStore::new(&self.url()).unwrap()
    }

    pub(crate) fn run<T: FromRedisValue>(&self, command: &[&str]) -> T {
        let mut connection = redis::Client::open(self.url()).unwrap().get_connection().unwrap();
        redis::cmd(command[0]).arg(&command[1..]).query(&mut connection).unwrap()
    }

    pub(crate) fn keys(&self, kind: &str) -> Vec<String> {
        self.run(&["KEYS", &format!("mannerly:{kind}:*")])
    }

    /// Everything that it was ever told to write, from its append-only log.
    pub(crate) fn history(&self) -> String {
        fn read(path: &std::path::Path) -> Vec<u8> {
            match path.read_dir() {
                Ok(entries) => entries.flat_map(|entry| read(&entry.unwrap().path())).collect(),
                Err(_) => std::fs::read(path).unwrap(),
            }
        }
        String::from_utf8_lossy(&read(self.folder.path())).into()
    }

    pub(crate) fn kill(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }

    /// Starts it again with what it held.
    pub(crate) fn revive(&mut self) {
        let launched = (0..100).find_map(|_| launch(self.port, &self.folder));
        self.process = launched.expect("redis-server does not start again");
    }

    #[cfg(unix)]
    pub(crate) fn freeze(&self, is_frozen: bool) {
        let script = format!("kill -{} {}", if is_frozen { "STOP" } else { "CONT" }, self.process.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }
}

fn launch(port: u16, folder: &tempfile::TempDir) -> Option<Child> {
    let mut process = Command::new("redis-server")
        .args(["--bind", "127.0.0.1", "--port", &port.to_string(), "--requirepass", Redis::PASSWORD])
        .args(["--save", "", "--appendonly", "yes", "--appendfsync", "no"])
        .current_dir(folder)
        .stdout(Stdio::piped())
        .spawn()
        .expect("these tests need `redis-server` on the PATH: `apt install redis-server`, or `brew install redis`");
    let mut log = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
    if log.any(|line| line.contains("Ready to accept connections")) {
        std::thread::spawn(|| log.count());
        return Some(process);
    }
    process.wait().unwrap();
    None
}

impl Drop for Redis {
    fn drop(&mut self) {
        self.kill();
    }
}
