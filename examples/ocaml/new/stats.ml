type state = { mutable samples : int; mutable total : int }

let state = { samples = 0; total = 0 }

let add x =
  state.samples <- state.samples + 1;
  state.total <- state.total + x

let count () = state.samples
let mean () = try state.total / state.samples with Division_by_zero -> 0
let clamp ~low ~high x = max low (min high x)
