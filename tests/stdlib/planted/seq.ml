(* Values of OCaml 4.13's Seq, each with one mistake that a rewrite could bring in. *)

type +'a node = Nil | Cons of 'a * 'a t

and 'a t = unit -> 'a node

(* It forces the rest at once. *)
let cons x rest =
  let node = rest () in
  fun () -> Cons (x, fun () -> node)

(* The back is lost after the first item. *)
let append front back () =
  match front () with
  | Nil -> back ()
  | node -> node

(* It remembers each node, so a second reading does not reach the source. *)
let rec map change source =
  let known = ref None in
  fun () ->
    match !known with
    | Some node -> node
    | None ->
      let node =
        match source () with
        | Cons (x, later) -> Cons (change x, map change later)
        | Nil -> Nil
      in
      known := Some node;
      node

(* It only drops items until one passes. *)
let rec filter keeps source () =
  match source () with
  | Cons (x, later) when not (keeps x) -> filter keeps later ()
  | node -> node

(* It ends at the first None. *)
let rec filter_map choose source () =
  match source () with
  | Nil -> Nil
  | Cons (x, later) ->
    match choose x with
    | Some y -> Cons (y, filter_map choose later)
    | None -> Nil

(* It takes only the first item of each piece. *)
let rec flat_map expand source () =
  match source () with
  | Nil -> Nil
  | Cons (x, later) ->
    match expand x () with
    | Cons (y, _) -> Cons (y, flat_map expand later)
    | Nil -> flat_map expand later ()

(* It forces the next node before it visits this one. *)
let iter visit source =
  let rec go = function
    | Cons (x, later) ->
      let next = later () in
      visit x;
      go next
    | Nil -> ()
  in
  go (source ())

(* Each call gets the first total. *)
let fold_left step start source =
  let rec go total source =
    match source () with
    | Cons (x, later) -> go (step start x) later
    | Nil -> total
  in
  go start source

(* The state is in a cell, so a node that is forced again has moved on. *)
let unfold step start =
  let state = ref start in
  let rec next () =
    match step !state with
    | Some (x, later) -> state := later; Cons (x, next)
    | None -> Nil
  in
  next
