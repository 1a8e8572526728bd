(* The interface of OCaml 4.13's Stack, as a cell that holds a list and keeps no count. *)

type 'a t = 'a list ref

exception Empty

let create () = ref []

let clear stack = stack := []

let copy stack = ref !stack

let push x stack = stack := x :: !stack

let top_opt stack =
  match !stack with
  | x :: _ -> Some x
  | [] -> None

let top stack =
  match top_opt stack with
  | Some x -> x
  | None -> raise Empty

let pop stack =
  let x = top stack in
  stack := List.tl !stack;
  x

let pop_opt stack = try Some (pop stack) with Empty -> None

let fold step start stack =
  let rec go total = function
    | [] -> total
    | [x] -> step total x
    | x :: y :: below -> go (step (step total x) y) below
  in
  go start !stack

let length stack = fold (fun count _ -> count + 1) 0 stack

let is_empty stack =
  match top_opt stack with
  | Some _ -> false
  | None -> true

let iter visit stack = fold (fun () x -> visit x) () stack

let to_seq stack =
  let rec from items () =
    match items with
    | x :: below -> Seq.Cons (x, from below)
    | [] -> Seq.Nil
  in
  from !stack

let rec add_seq stack source =
  match source () with
  | Seq.Cons (x, later) -> push x stack; add_seq stack later
  | Seq.Nil -> ()

let of_seq source =
  let rec gather items source =
    match source () with
    | Seq.Cons (x, later) -> gather (x :: items) later
    | Seq.Nil -> ref items
  in
  gather [] source
