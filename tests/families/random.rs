//! Random counter programs, whose least witnesses the breadth-first search can reach too.

use super::witness;

/// Two functions over two counters, the second of which calls back and gives a boolean.
fn any_pair(random: &mut fastrand::Rng) -> String {
    let mut pick = |choices: &[&str]| {
        let choice = choices[random.usize(..choices.len())];
        let choice = choice.replace('N', &random.u32(60..120).to_string());
        choice.replace('K', &random.u32(2..5).to_string())
    };
    let updates = [
        "a := !a + 1",
        "a := !a + K",
        "a := (!a + 1) mod N",
        "if !a < N then a := !a + 1",
        "a := !a + 1; if !a = K then (a := 0; b := !b + 1)",
        "if !a mod K = 0 then b := !b + 1; a := !a + 1",
        "if !a > N then b := 1",
        "a := 0",
        "()",
    ];
    let tests = [
        "!a = N",
        "!a > N",
        "!b >= N",
        "!a + !b = N",
        "!b = 1 && !a < K",
    ];
    let (first, second, test) = (pick(&updates), pick(&updates), pick(&tests));
    let call = pick(&["()", "()", "f ()", "h ()"]);
    format!(
        "h : unit -> unit |- let a = ref 0 in let b = ref 0 in
        ((fun () -> {first}), (fun (f : unit -> unit) -> {call}; ({second}); {test}))
        ||| ((fun () -> ()), (fun (f : unit -> unit) -> {call}; false))"
    )
}

#[test]
fn families_and_the_search_by_length_agree_on_the_least_witness() {
    let mut compared = 0;
    for seed in 0..60 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let pair = any_pair(random);
        let contexts = ["hosc", "hos", "hos --observe err", "gos"][random.usize(..4)];
        let flags = format!("--contexts {contexts} --timeout 0.5");
        let Some(folded) = witness(&pair, &flags) else {
            continue;
        };
        let Some(walked) = witness(&pair, &format!("{flags} --without families")) else {
            continue;
        };
        for (least, other) in [(folded, walked), (walked, folded)] {
            assert!(
                !least.2 || (least.0, least.1) <= (other.0, other.1),
                "{contexts}: {pair}"
            );
        }
        compared += usize::from(folded.2 && walked.2);
    }
    assert!(compared >= 5, "{compared}");
}
