(* Values of OCaml 4.13's Result, each with one mistake that a rewrite could bring in. *)

type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

(* It has the message of get_ok. *)
let get_error = function
  | Ok _ -> invalid_arg "result is Error _"
  | Error reason -> reason

(* It calls the function twice. *)
let map_error change = function
  | Error reason -> ignore (change reason); Error (change reason)
  | Ok x -> Ok x

(* It hides what the client raises. *)
let iter visit = function
  | Error _ -> ()
  | Ok x -> try visit x with _ -> ()

(* All errors count as equal. *)
let equal ~ok ~error:_ a b =
  match a, b with
  | Ok x, Ok y -> ok x y
  | Ok _, _ | _, Ok _ -> false
  | _ -> true

(* The errors are compared the other way round. *)
let compare ~ok ~error a b =
  match a with
  | Ok x -> (match b with Ok y -> ok x y | Error _ -> -1)
  | Error x -> (match b with Ok _ -> 1 | Error y -> error y x)

(* The sequence can be read only once. *)
let to_seq result =
  let is_read = ref false in
  let rec next () =
    match result with
    | Ok x when not !is_read -> is_read := true; Seq.Cons (x, next)
    | _ -> Seq.Nil
  in
  next
