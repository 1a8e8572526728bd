(* What every generated case starts with: its types, and a log of what it does. *)

type shape = Dot | Line of int | Blank | Box of int * bool | Both of shape * shape | Wrap of (int * int)
type point = { px : int; mutable py : int; pz : bool }
exception Boom of int
exception Two of int * int

let numbers : int list ref = ref []
let strings : string list ref = ref []
let log n = numbers := n :: !numbers
let logged n x = log n; x

(* Each draw depends on how many came before it. *)
let state = ref 0
let draw () = state := (!state * 37 + 11) mod 101; !state mod 7 - 3
let coin () = draw () > 0

let log_int = log
let log_unit () = log 0
let log_bool b = log (if b then 1 else 0)
let log_char c = log (Char.code c)
let log_string s = strings := s :: !strings
let log_pair first second (x, y) = first x; second y
let rec log_list item = function [] -> log 0 | x :: rest -> log 1; item x; log_list item rest
let log_option item = function None -> log 0 | Some x -> log 1; item x
let log_result ok error = function Ok x -> log 0; ok x | Error x -> log 1; error x
let log_either left right = function Either.Left x -> log 0; left x | Either.Right x -> log 1; right x
let log_ref item cell = item !cell
let log_fun _ _ _ = ()
let log_lazy item delayed = item (Lazy.force delayed)
let rec log_seq item s = match s () with Seq.Nil -> log 0 | Seq.Cons (x, rest) -> log 1; item x; log_seq item rest
let log_stack item s = Stack.iter item s; log (Stack.length s)
let log_queue item q = Queue.iter item q; log (Queue.length q)
let log_point { px; py; pz } = log px; log py; log_bool pz

let rec log_shape = function
  | Dot -> log 0
  | Line n -> log 1; log n
  | Blank -> log 2
  | Box (n, b) -> log 3; log n; log_bool b
  | Both (s, t) -> log 4; log_shape s; log_shape t
  | Wrap (m, n) -> log 5; log m; log n

let rec log_exn = function
  | Boom n -> log (-101); log n
  | Two (m, n) -> log (-102); log m; log n
  | Division_by_zero -> log (-103)
  | Match_failure _ -> log (-104)
  | Assert_failure _ -> log (-105)
  | Not_found -> log (-106)
  | Exit -> log (-107)
  | Failure message -> log (-108); log_string message
  | Invalid_argument message -> log (-109); log_string message
  | Lazy.Undefined -> log (-110)
  | Fun.Finally_raised e -> log (-111); log_exn e
  | Stack.Empty -> log (-112)
  | Queue.Empty -> log (-113)
  | _ -> log (-100)

let attempt f = try f () with e -> log_exn e

(* A sequence that logs each time it is asked. *)
let rec watched n items () =
  log n;
  match items with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, watched n rest)
