//! Runs `ctxeq batch` on folders made for each test.

#![cfg(target_os = "linux")]

pub mod common;

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use common::Run;
use serde_json::{Value, json};

const PROVED: &str = "1 + 1 ||| 2";
const REFUTED: &str = "x : int |- x > 2 ||| false";

struct Folder(tempfile::TempDir);

impl Folder {
    /// Holds `in/a.hosc`, which is proved, and `in/b.hosc`, which is refuted.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("in/a.hosc", PROVED);
        folder.write("in/b.hosc", REFUTED);
        folder
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// A named pipe, on which a check hangs.
    fn add_hang(&self, name: &str) {
        let made = Command::new("mkfifo")
            .arg(self.0.path().join(name))
            .status();
        assert!(made.unwrap().success());
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = common::command(&format!("batch {arguments}"));
        command.current_dir(self.0.path());
        command
    }

    fn batch(&self, arguments: &str) -> Run {
        common::run(&mut self.command(arguments), "")
    }

    #[track_caller]
    fn says(&self, arguments: &str, status: i32, words: &str) {
        let run = self.batch(arguments);
        assert_eq!(run.status, status, "{arguments}: {}", run.stderr);
        assert!(run.stderr.contains(words), "{arguments}: {}", run.stderr);
    }

    /// Starts a run into `out.jsonl`, and gives it with the id of its child that hangs.
    fn start_hanging(&self) -> (Child, String) {
        self.add_hang("in/ab.hosc");
        let mut command = self.command(HANGING);
        let batch = command.process_group(0).spawn().unwrap();
        let is_hanging_child = |id: &String| {
            let read = |file| fs::read_to_string(format!("/proc/{id}/{file}")).unwrap_or_default();
            read("status").contains(&format!("PPid:\t{}\n", batch.id()))
                && read("cmdline").contains("ab.hosc")
        };
        let child = (0..6000).find_map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            let ids = fs::read_dir("/proc").unwrap().flatten();
            let mut ids = ids.map(|entry| entry.file_name().into_string().unwrap());
            (ids.find(is_hanging_child)).filter(|_| self.read("out.jsonl").ends_with('\n'))
        });
        (batch, child.expect("the check never started"))
    }

    fn finish_hanging(&self) {
        fs::remove_file(self.0.path().join("in/ab.hosc")).unwrap();
        self.write("in/ab.hosc", PROVED);
        self.says(&format!("{HANGING} --resume"), 1, "2 proved, 1 refuted");
        assert_eq!(rows(&self.read("out.jsonl")).len(), 3);
    }
}

const HANGING: &str = "in -j1 --timeout 100 -o out.jsonl";

fn rows(text: &str) -> Vec<Value> {
    let row = |line| serde_json::from_str(line).unwrap();
    text.lines().map(row).collect()
}

fn column(text: &str, name: &str) -> Vec<String> {
    let cell = |row: &Value| row[name].as_str().unwrap().into();
    rows(text).iter().map(cell).collect()
}

fn csv_column(text: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let at = reader.headers().unwrap().iter().position(|own| own == name);
    let cells = reader.records().map(|r| r.unwrap()[at.unwrap()].into());
    cells.collect()
}

fn kill(signal: &str, target: &str) {
    let script = format!("kill -s {signal} -- {target}");
    let sent = Command::new("sh").args(["-c", &script]).status();
    assert!(sent.unwrap().success());
}

#[test]
fn finds_each_file_once_and_in_order() {
    let folder = Folder::new();
    folder.write("in/deep/C.BILS", PROVED);
    folder.write("in/notes.txt", "not a program");
    symlink("..", folder.0.path().join("in/deep/loop")).unwrap();
    symlink("nowhere", folder.0.path().join("in/broken")).unwrap();
    let run = folder.batch("in/b.hosc ./in -j1");
    let files = ["in/a.hosc", "in/b.hosc", "in/deep/C.BILS"];
    assert_eq!(column(&run.stdout, "file"), files);
    assert_eq!(column(&run.stdout, "contexts"), ["hosc", "hosc", "hos"]);
    assert_eq!((run.status, run.stderr.lines().count()), (1, 1));
}

#[test]
fn a_row_has_the_witness_and_the_settings() {
    let flags = "--contexts gos --observe err --relation le --timeout 20.5 --memory 900";
    let run = Folder::new().batch(&format!("in/b.hosc {flags} --without spacer,egg"));
    let row = &rows(&run.stdout)[0];
    let wanted = json!({
        "contexts": "gos", "observe": "err", "relation": "le", "verdict": "refuted",
        "witness_actions": 1, "witness_weight": "3", "witness_minimal": true, "egg_settled": 0,
        "timeout": 20.5, "memory": 900, "without": "egg spacer",
        "ctxeq_version": env!("CARGO_PKG_VERSION"),
    });
    for (name, value) in wanted.as_object().unwrap() {
        assert_eq!(&row[name], value, "{name}");
    }
}

#[test]
fn statuses_agree_with_check() {
    let folder = Folder::new();
    folder.says("in/a.hosc --contexts all", 0, "6 proved");
    folder.says("in --without prover,refuter -j2", 3, "2 unknown");
    folder.says("missing", 2, "cannot read missing");
    folder.write("other/notes.txt", "");
    folder.says("other", 2, "no .hosc or .bils file");
    folder.says("in --shard 0/2", 2, "from 1 to N");
    folder.says("in -o out.tsv", 2, "--format");
}

#[test]
fn a_bad_file_or_a_hang_costs_only_its_row() {
    let folder = Folder::new();
    folder.write("in/0.hosc", "let ||| 1");
    folder.add_hang("in/1.hosc");
    let run = folder.batch("in/0.hosc in/a.hosc -j1");
    assert_eq!(column(&run.stdout, "verdict"), ["error", "proved"]);
    assert_eq!(run.status, 2);
    let run = folder.batch("in/1.hosc --timeout 0.01");
    assert!(column(&run.stdout, "reason")[0].contains("killed"));
    assert_eq!(run.status, 3);
}

#[test]
fn a_crash_costs_only_its_row() {
    let folder = Folder::new();
    let (mut batch, child) = folder.start_hanging();
    kill("KILL", &child);
    assert_eq!(batch.wait().unwrap().code(), Some(2));
    let verdicts = column(&folder.read("out.jsonl"), "verdict");
    assert_eq!(verdicts, ["proved", "crash", "refuted"]);
}

#[test]
fn an_interrupted_child_is_left_for_resume() {
    let folder = Folder::new();
    let (mut batch, child) = folder.start_hanging();
    kill("TERM", &child);
    assert_eq!(batch.wait().unwrap().code(), Some(2));
    folder.finish_hanging();
}

#[test]
fn a_signal_leaves_no_child_and_a_run_that_resumes() {
    for (signal, number, group) in [("INT", 2, "-"), ("TERM", 15, ""), ("KILL", 9, "-")] {
        let folder = Folder::new();
        let (mut batch, child) = folder.start_hanging();
        folder.says(&format!("{HANGING} --resume"), 2, "another run");
        kill(signal, &format!("{group}{}", batch.id()));
        assert_eq!(batch.wait().unwrap().signal(), Some(number));
        assert!(signal == "KILL" || !Path::new("/proc").join(child).exists());
        assert_eq!(column(&folder.read("out.jsonl"), "verdict"), ["proved"]);
        folder.finish_hanging();
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = folder.command("in").stdout(writer).output().unwrap();
    assert_eq!((closed.status.code(), closed.stderr), (Some(3), vec![]));
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let full = folder.command("in").stdout(full).output().unwrap();
    assert_eq!(full.status.code(), Some(2));
}

#[test]
fn resumes_from_any_cut() {
    let folder = Folder::new();
    folder.write("in/a\n\"bad\".hosc", "let");
    for (name, read) in [
        ("o.jsonl", column as fn(&str, &str) -> _),
        ("o.csv", csv_column),
    ] {
        let arguments = format!("in -j1 --contexts all -o {name} --resume");
        folder.says(&arguments, 2, "6 proved, 6 refuted, 6 error");
        let whole = folder.read(name);
        let in_name = whole.find("bad").unwrap();
        let cuts = (1..8).map(|part| whole.len() * part / 8);
        for cut in cuts.chain([3, in_name, whole.len() - 1, whole.len()]) {
            folder.write(name, &whole.as_bytes()[..cut]);
            folder.says(&arguments, 2, "6 proved, 6 refuted, 6 error");
            let resumed = folder.read(name);
            for name in ["file", "contexts", "observe", "verdict"] {
                assert_eq!(read(&resumed, name), read(&whole, name), "cut at {cut}");
            }
            // Every row ends alike, with Z3's version, while a cell may hold a line end too.
            let row_ends = whole.match_indices(&whole[whole.len() - 5..]);
            let row_ends = row_ends.map(|(at, end)| at + end.len());
            let kept = row_ends.filter(|&end| end <= cut).max().unwrap_or(0);
            assert_eq!(resumed[..kept], whole[..kept], "cut at {cut}");
        }
    }
}

#[test]
fn leaves_alone_what_it_may_not_write() {
    let folder = Folder::new();
    folder.says("in -o o.csv", 1, "2 files");
    let before = folder.read("o.csv");
    folder.says("in -o o.csv", 2, "--overwrite");
    for other in [
        "--timeout 3",
        "--first",
        "--relation le",
        "--contexts all",
        "--shard 1/2",
    ] {
        folder.says(&format!("in -o o.csv --resume {other}"), 2, "differ");
    }
    folder.says("in -o o.csv --resume --format jsonl", 2, "line 1");
    folder.says("in/../in -o o.csv --resume", 1, "earlier run: 2");
    assert_eq!(folder.read("o.csv"), before);
    for rows in [
        before.clone(),
        before.replace(env!("CARGO_PKG_VERSION"), "0.0.1"),
    ] {
        folder.write("o.csv", rows.replacen("in/", "\"in/", 1));
        folder.says("in -o o.csv --resume", 2, "line 2");
    }
    folder.says("in/a.hosc -o o.csv --overwrite", 0, "1 file");
    assert_eq!(csv_column(&folder.read("o.csv"), "file"), ["in/a.hosc"]);

    // With no line feed in it, the whole file could pass for one torn row.
    let rows = folder.batch("in").stdout.replace('\n', "\r");
    folder.write("cr.jsonl", &rows);
    folder.says("in -o cr.jsonl --resume", 2, "line 1");
    assert_eq!(folder.read("cr.jsonl"), rows);

    folder.write("notes.jsonl", "mine");
    folder.says("in -o notes.jsonl --resume", 2, "line 1");
    let path = folder.0.path();
    fs::hard_link(path.join("in/a.hosc"), path.join("link.csv")).unwrap();
    folder.says("in -o link.csv --overwrite", 2, "is an input");
    folder.write("t.csv", "file,expected\nin/a.hosc,proved");
    folder.says("in -o t.csv --overwrite --expect t.csv", 2, "is an input");
    assert_eq!(folder.read("in/a.hosc"), PROVED);
}

#[test]
fn odd_names_survive_and_stay_text() {
    let folder = Folder(tempfile::tempdir().unwrap());
    let names: [&[u8]; 6] = [b"'q", b"-f", b"=1+1", b"\\xff", b"\xff", b"a,\"\nb"];
    for name in names {
        folder.write(OsStr::from_bytes(&[name, b".hosc"].concat()), PROVED);
    }
    folder.says(". -j1 -o o.csv", 0, "6 proved");
    let cells = ["''q", "'-f", "'=1+1", r"\x5cxff", r"\xff", "a,\"\nb"];
    let cells = cells.map(|cell| format!("{cell}.hosc"));
    assert_eq!(csv_column(&folder.read("o.csv"), "file"), cells);
    folder.says(". -o o.csv --resume", 0, "earlier run: 6");
}

#[test]
fn no_separator_frees_a_formula() {
    let folder = Folder(tempfile::tempdir().unwrap());
    folder.write("a;=1+1;.hosc", PROVED);
    // The reason for an error repeats the name and a line of the file.
    folder.write("b;=1+1\t=2\n=3;\"=4.hosc", "(); -1; @");
    folder.write("c.hosc", REFUTED);
    let text = folder.batch(". -j1 --format csv").stdout;
    assert!(text.contains("\n\"a;=1+1;.hosc\",\"hosc\",\"ter\",\"eq\",\"proved\","));
    assert!(text.contains(",1,3,true,"), "numbers stay bare in {text}");
    for separator in *b",;\t" {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(separator).flexible(true);
        for record in reader.from_reader(text.as_bytes()).records() {
            let is_formula = |cell: &str| cell.trim_start().starts_with(['=', '+', '-', '@']);
            assert!(!record.unwrap().iter().any(is_formula), "{text}");
        }
    }
}

#[test]
fn shards_share_out_the_files() {
    let folder = Folder::new();
    folder.write("in/c.hosc", PROVED);
    let files = |arguments| column(&folder.batch(arguments).stdout, "file");
    assert_eq!(files("in -j1 --shard 1/2"), ["in/a.hosc", "in/c.hosc"]);
    assert_eq!(
        files("in/b.hosc in/c.hosc in/a.hosc --shard 2/2"),
        ["in/b.hosc"]
    );
    folder.says("in --shard 4/4", 0, "0 files");
}

#[test]
fn holds_verdicts_to_a_table() {
    let folder = Folder::new();
    folder.write(
        "in/t.tsv",
        "file\texpected\na.hosc\tproved\nin/b.hosc\trefuted",
    );
    folder.says("in --expect in/t.tsv", 0, "2 confirmed");
    folder.says("in --expect in/t.tsv --contexts all", 0, "10 with no");
    folder.says(
        "in --expect in/t.tsv --without prover,refuter",
        0,
        "2 unsettled",
    );
    folder.write("in/t.tsv", "file\texpected\nb.hosc\tproved");
    folder.says("in --expect in/t.tsv -o o.csv", 1, "line 2 of the table");
    folder.says(
        "in --expect in/t.tsv -o o.csv --resume",
        1,
        "1 contradicted",
    );

    folder.write(
        "t.csv",
        "file,left_only,right_only\nin/b.hosc,-,1:3\nin/a.hosc,-,open",
    );
    folder.says("in --expect t.csv", 0, "1 confirmed, 0 contradicted");
    folder.says(
        "in --expect t.csv --relation le",
        1,
        "1 confirmed, 1 contradicted",
    );
}

#[test]
fn reads_a_table_as_a_spreadsheet_saves_it() {
    let folder = Folder::new();
    let text = "\u{feff}Title;\r\n\r\nFile; Expected\r\n\"in\\a.hosc\";Proved\r\n;\r\nin/b.hosc;refuted\r\n";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [Vec::from(text), utf16] {
        folder.write("t.csv", bytes);
        folder.says("in --expect t.csv", 0, "2 confirmed");
    }
}

#[test]
fn refuses_a_bad_or_idle_table() {
    let folder = Folder::new();
    for (rows, words) in [
        ("\r\n\r\nin/a.hosc,yes", "line 4: `expected` is \"yes\""),
        ("in/a.hosc,proved,ml", "line 2: `contexts`"),
        ("in/a.hosc,proved,,\"x\nin/b.hosc,proved", "line 2: a quote"),
        ("in/a.hosc,proved\nin/a.hosc,refuted", "contradicts line 2"),
        ("z.hosc,proved", "none of the files"),
        ("in/a.hosc,proved,gos", "expects no verdict"),
    ] {
        folder.write("t.csv", format!("file,expected,contexts\n{rows}"));
        folder.says("in --expect t.csv", 2, words);
    }
    folder.says("in --expect in/a.hosc", 2, "line 1: expected a header");
}
