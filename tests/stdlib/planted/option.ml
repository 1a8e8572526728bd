(* Values of OCaml 4.13's Option, each with one mistake that a rewrite could bring in. *)

type 'a t = 'a option = None | Some of 'a

(* It raises another exception. *)
let get = function
  | Some x -> x
  | None -> raise Not_found

(* It calls the function twice. *)
let bind option next =
  match option with
  | None -> None
  | Some x -> (match next x with None -> None | Some _ -> next x)

(* An exception of the client's becomes None. *)
let map change option =
  match option with
  | Some x -> (try Some (change x) with Not_found -> None)
  | None -> None

(* The arguments are exchanged. *)
let equal same a b =
  match a, b with
  | Some x, Some y -> same y x
  | Some _, None | None, Some _ -> false
  | None, None -> true

(* None comes last. *)
let compare order a b =
  match a, b with
  | Some x, Some y -> order x y
  | Some _, None -> -1
  | None, Some _ -> 1
  | None, None -> 0

(* The item comes for ever. *)
let rec to_seq option () =
  match option with
  | Some x -> Seq.Cons (x, to_seq option)
  | None -> Seq.Nil
