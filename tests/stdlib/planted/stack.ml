(* OCaml 4.13's Stack with a count beside the items. Each value with a comment has one mistake that
   a rewrite could bring in, and the others are right. *)

type 'a t = { items : 'a list ref; count : int ref }

exception Empty

let create () = { items = ref []; count = ref 0 }

let push x { items; count } = incr count; items := x :: !items

let length stack = !(stack.count)

let top_opt stack = List.nth_opt !(stack.items) 0

(* The count falls even if there is nothing to take. *)
let pop { items; count } =
  decr count;
  match !items with
  | x :: below -> items := below; x
  | [] -> raise Empty

(* The item stays on the stack. *)
let pop_opt = top_opt

(* It raises Failure in place of Empty. *)
let top stack = List.hd !(stack.items)

(* The count stays. *)
let clear stack = stack.items := []

(* The copy shares its items with the original. *)
let copy stack = { stack with count = ref (length stack) }

(* It goes from the bottom up. *)
let fold step start stack = List.fold_left step start (List.rev !(stack.items))

(* It takes each item off while it is visited, which the callback can see. *)
let rec iter visit stack =
  match !(stack.items) with
  | [] -> ()
  | x :: below as all ->
    stack.items := below;
    visit x;
    iter visit stack;
    stack.items := all

(* It reads the stack when the sequence is forced, and not when it is made. *)
let to_seq stack () = List.to_seq !(stack.items) ()

(* The first item ends up on top. *)
let add_seq stack source = List.iter (fun x -> push x stack) (List.rev (List.of_seq source))
