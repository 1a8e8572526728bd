let samples = ref 0
let total = ref 0

let add x =
  incr samples;
  total := !total + x

let count () = !samples
let mean () = if !samples = 0 then 0 else !total / !samples
let clamp ~low ~high x = if x < low then low else if x > high then high else x
