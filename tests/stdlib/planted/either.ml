(* Values of OCaml 4.13's Either, each with one mistake that a rewrite could bring in. *)

type ('a, 'b) t = Left of 'a | Right of 'b

(* It is is_left under another name. *)
let is_right = function
  | Right _ -> false
  | _ -> true

(* It calls the function twice. *)
let map_left change = function
  | Right x -> Right x
  | Left x -> ignore (change x); Left (change x)

(* It does not ask about the right. *)
let for_all ~left ~right:_ = function
  | Right _ -> true
  | Left x -> left x

(* Different cases count as equal. *)
let equal ~left ~right a b =
  match a with
  | Left x -> (match b with Left y -> left x y | Right _ -> true)
  | Right x -> (match b with Right y -> right x y | Left _ -> false)

(* The right comes first. *)
let compare ~left ~right a b =
  match a with
  | Left x -> (match b with Left y -> left x y | Right _ -> 1)
  | Right x -> (match b with Right y -> right x y | Left _ -> -1)
