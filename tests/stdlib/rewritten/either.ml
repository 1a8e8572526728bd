(* The interface of OCaml 4.13's Either. What concerns the right is got by exchanging the cases. *)

type ('a, 'b) t = Left of 'a | Right of 'b

let swap = function
  | Right x -> Left x
  | Left x -> Right x

let right x = Right x

let left x = swap (right x)

let find_right = function
  | Right x -> Some x
  | _ -> None

let find_left either = find_right (swap either)

let is_right either =
  match find_right either with
  | None -> false
  | Some _ -> true

let is_left either = not (is_right either)

let map_right change either =
  match swap either with
  | Left x -> Right (change x)
  | Right x -> Left x

let map_left change either = either |> swap |> map_right change |> swap

let map ~left ~right either = either |> map_left left |> map_right right

let fold ~left ~right either =
  let (Left x | Right x) = map ~left ~right either in
  x

let iter ~left ~right either = ignore (map ~left ~right either)

let for_all ~left ~right either =
  match map ~left ~right either with
  | Left false | Right false -> false
  | _ -> true

let compare ~left ~right a b =
  fold a
    ~left:(fun x -> fold b ~left:(fun y -> left x y) ~right:(fun _ -> -1))
    ~right:(fun x -> fold b ~left:(fun _ -> 1) ~right:(fun y -> right x y))

let equal ~left ~right a b =
  let gap same x y = if same x y then 0 else 1 in
  compare ~left:(gap left) ~right:(gap right) a b = 0
