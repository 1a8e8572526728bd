//! Has cvc5 check the proofs that ctxeq writes.

pub mod common;

use std::fs;
use std::path::Path;
use std::process::Command;

/// cvc5's answer to each query of a script.
fn cvc5(script: &Path) -> Vec<String> {
    let output = Command::new("cvc5")
        .args(["--incremental", "--strict-parsing", "--tlimit-per=30000"])
        .arg(script)
        .output();
    let output = output.expect("cvc5 is installed; see scripts/install-z3");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect()
}

/// Runs `check` with a flag that writes a file. Returns the exit status and the file's text.
fn emit(flag: &str, arguments: &str, input: &str, file: &Path) -> (i32, Option<String>) {
    let mut command = common::command(&format!("check {arguments}"));
    let run = common::run(command.arg(flag).arg(file), input);
    (run.status, fs::read_to_string(file).ok())
}

#[test]
fn cvc5_accepts_the_certificate_of_every_proved_case() {
    let folder = tempfile::tempdir().unwrap();
    let rows = include_str!("cases/expected.tsv")
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let mut queries = 0;
    for (number, row) in rows.enumerate() {
        let relation = match row[3..] {
            ["-", "-"] => "eq",
            ["-", _] => "le",
            [_, "-"] => "ge",
            _ => continue,
        };
        let arguments = format!(
            "{} --contexts {} --observe {} --relation {relation} --timeout 60",
            row[0], row[1], row[2]
        );
        let file = folder.path().join(format!("{number}.smt2"));
        let (status, script) = emit("--emit-proof", &arguments, "", &file);
        assert_eq!(status, 0, "{arguments}");
        let asked = script
            .expect(&arguments)
            .lines()
            .filter(|line| *line == "(check-sat)")
            .count();
        assert_eq!(cvc5(&file), vec!["unsat"; asked], "{arguments}");
        queries += asked;
    }
    assert!(queries > 500, "{queries}");
}

#[test]
fn cvc5_accepts_certificates_about_lists() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.smt2");
    for pair in [
        // Its invariant may speak of the head of a list without saying that there is one.
        "let s = ref [1] in (fun () -> s := 1 :: !s), (fun () -> match !s with [] -> false | h :: _ -> h > 0)
         ||| (fun () -> ()), (fun () -> true)",
        // Its recursion is ranked by length.
        "let rec copy (l : (int * bool) list) = match l with [] -> [] | (n, b) :: r -> (n, b) :: copy r in copy
         ||| fun (l : (int * bool) list) -> l",
    ] {
        assert_eq!(emit("--emit-proof", "- --timeout 60", pair, &file).0, 0);
        let answers = cvc5(&file);
        assert!(answers.len() > 2 && answers.iter().all(|a| a == "unsat"), "{pair}: {answers:?}");
    }
}

#[test]
fn cvc5_accepts_certificates_about_functions() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.smt2");
    for (pair, words) in [
        (
            "let rec times n (f : int -> int) x = if n <= 0 then x else f (times (n - 1) f x) in times
             ||| let rec times n (f : int -> int) x = if n <= 0 then x else times (n - 1) f (f x) in times",
            "is length left.stack",
        ),
        (
            "fun (n, m) -> let s = ref 0 in for i = 1 to n do for j = 1 to m do s := !s + i done done; !s
             ||| fun (n, m) -> if n > 0 && m > 0 then m * n * (n + 1) / 2 else 0",
            "an unknown for each product",
        ),
        (
            "let s = ref [] in (fun (x : int) -> s := x :: !s), (fun x -> List.mem x !s)
             ||| let s = ref [] in (fun (x : int) -> if not (List.mem x !s) then s := x :: !s), (fun x -> List.mem x !s)",
            "for every key",
        ),
    ] {
        let script = emit("--emit-proof", "- --timeout 60", pair, &file).1.expect(pair);
        assert!(script.contains(words), "{script}");
        assert_eq!(cvc5(&file), vec!["unsat"; script.matches("\n(check-sat)").count()], "{pair}");
    }
}

#[test]
fn an_induction_fails_without_its_hypothesis() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.smt2");
    let script = emit(
        "--emit-proof",
        "examples/reverse-twice.hosc --timeout 60",
        "",
        &file,
    )
    .1
    .unwrap();
    let cited = "; By the induction hypothesis:\n";
    let (before, after) = script.split_once(cited).unwrap();
    // The instance ends its line, but for the brackets that close the assertion.
    let (line, rest) = after.split_once('\n').unwrap();
    let closing = ")".repeat(line.matches(')').count() - line.matches('(').count());
    fs::write(&file, format!("{before}true{closing}\n{rest}")).unwrap();
    assert_eq!(
        cvc5(&file).iter().filter(|answer| *answer == "sat").count(),
        1
    );
}

#[test]
fn a_proof_without_a_certificate_says_so() {
    let pair = "fun (x : int) -> x + 1 ||| fun x -> 1 + x";
    let says_none = |flags| {
        let run = common::ctxeq(&format!("check - --timeout 60 --without {flags}"), pair);
        assert_eq!(run.status, 0);
        run.stdout.contains("(no certificate)")
    };
    assert!(says_none("prover") && !says_none("refuter"));
}

#[test]
fn a_weakened_invariant_fails() {
    let file = tempfile::tempdir().unwrap();
    let file = file.path().join("proof.smt2");
    let script = emit("--emit-proof", "examples/counter.hosc", "", &file)
        .1
        .unwrap();
    let definition = script
        .lines()
        .find(|line| line.starts_with("(define-fun"))
        .unwrap();
    for weaker in [
        definition.replace("Bool (= ", "Bool (>= "),
        definition.replace("Bool (= ", "Bool (<= "),
    ] {
        assert_ne!(weaker, definition);
        fs::write(&file, script.replace(definition, &weaker)).unwrap();
        assert!(cvc5(&file).contains(&"sat".to_owned()));
    }
}

#[test]
fn ranking_functions_and_impossible_branches_are_obligations() {
    let file = tempfile::tempdir().unwrap();
    let file = file.path().join("proof.smt2");
    let pair =
        "let rec down n = if n > 0 then down (n - 1) else n > 5 in down ||| fun (n : int) -> false";
    let script = emit("--emit-proof", "-", pair, &file).1.unwrap();
    assert!(
        script.contains("; Ranking function") && script.contains("its measure falls"),
        "{script}"
    );
    assert!(
        script.contains("; A branch that was not explored"),
        "{script}"
    );
    assert!(cvc5(&file).iter().all(|answer| answer == "unsat"));
}

#[test]
fn several_relations_give_one_script() {
    let file = tempfile::tempdir().unwrap();
    let file = file.path().join("proof.smt2");
    let (status, script) = emit(
        "--emit-proof",
        "examples/callback-with-lock.hosc --contexts all",
        "",
        &file,
    );
    assert_eq!(
        (status, script.unwrap().matches("(set-logic").count()),
        (1, 2)
    );
    assert!(cvc5(&file).iter().all(|answer| answer == "unsat"));
}

#[test]
fn without_a_proof_there_is_no_certificate() {
    let file = tempfile::tempdir().unwrap();
    assert_eq!(
        emit(
            "--emit-proof",
            "-",
            "1 ||| 2",
            &file.path().join("proof.smt2")
        ),
        (1, None)
    );
}

#[test]
fn horn_clauses_have_a_solution_just_when_the_terms_agree() {
    let file = tempfile::tempdir().unwrap();
    let file = file.path().join("clauses.smt2");
    let pairs = [
        "let x = ref 0 in fun () -> x := !x + 1; !x > 9 ||| let x = ref 0 in fun () -> x := !x - @; !x < -9",
        "let s = ref [] in fun () -> s := [@]; fun () -> (match !s with [] -> 1 | h :: _ -> h) ||| fun () -> fun () -> 1",
    ];
    let fillings = [("1", 0, z3::SatResult::Sat), ("2", 1, z3::SatResult::Unsat)];
    for (pair, (n, status, expected)) in pairs.iter().flat_map(|pair| fillings.map(|f| (pair, f))) {
        let pair = pair.replace('@', n);
        let (got, script) = emit("--emit-horn", "-", &pair, &file);
        let script = script.unwrap();
        assert_eq!(
            (got, script.matches(" false)))").count()),
            (status, 1),
            "{script}"
        );
        let solver = z3::Solver::new_for_logic("HORN").unwrap();
        solver.from_string(script.replace("(check-sat)", "").replace("(exit)", ""));
        assert_eq!(
            solver.get_assertions().len(),
            script.matches("(assert ").count()
        );
        assert_eq!(solver.check(), expected);
    }
}

#[test]
fn cvc5_accepts_the_closed_forms_of_long_witnesses_and_no_longer_blocks() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("witness.smt2");
    let carry = "let s = ref 0 in let m = ref 0 in
        fun () -> s := !s + 1; if !s = 60 then (s := 0; m := !m + 1); !m >= 1000000 ||| fun () -> false";
    let sum =
        "fun n -> let rec sum k = if k <= 0 then 0 else k + sum (k - 1) in sum n > 1000000000000
        ||| fun (n : int) -> false";
    for pair in [sum, carry] {
        let (status, script) = emit("--emit-proof", "- --timeout 60", pair, &file);
        let asked = script
            .unwrap()
            .lines()
            .filter(|line| *line == "(check-sat)")
            .count();
        assert!(status == 1 && asked > 3, "{pair}");
        assert_eq!(cvc5(&file), vec!["unsat"; asked], "{pair}");
    }
    // The rounds of the inner block are those below 60.
    let script = fs::read_to_string(&file).unwrap();
    fs::write(&file, script.replace(" 60))", " 61))")).unwrap();
    assert!(cvc5(&file).contains(&"sat".to_owned()));
}
