//! Uses ctxeq as a library: `cargo run --example library`.

use ctxeq::{Contexts, Observe, Pair, Question, Relation, Settings, Side, Verdict};

fn main() -> Result<(), ctxeq::Error> {
    let pair = Pair::parse(
        "callback-with-lock.hosc",
        include_str!("callback-with-lock.hosc"),
    )?;
    let settings = Settings::default();

    for contexts in [Contexts::Hosc, Contexts::Gosc, Contexts::Hos, Contexts::Gos] {
        let question = Question {
            contexts,
            observe: Observe::Ter,
            relation: Relation::Eq,
        };
        match pair.check(question, &settings).verdict() {
            Verdict::Proved(proof) => println!("{contexts}: proved by {}", proof.method),
            Verdict::Refuted(witness) => {
                println!("{contexts}: only the {} term has this trace", witness.side);
                for action in &witness.trace {
                    println!("  {} {action}", action.by);
                }
            }
            Verdict::Unknown(reason) => println!("{contexts}: unknown, as {reason}"),
        }
    }

    println!("The left term's traces of three actions:");
    for trace in pair
        .term(Side::Left)
        .traces(Contexts::Hos, 3, 100, &settings)
        .traces
    {
        let actions: Vec<String> = trace.actions.iter().map(ToString::to_string).collect();
        println!("  {}", actions.join(" "));
    }
    Ok(())
}
