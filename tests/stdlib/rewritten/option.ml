(* The interface of OCaml 4.13's Option, with everything built on one eliminator. *)

type 'a t = 'a option = None | Some of 'a

let case option absent present =
  match option with
  | Some x -> present x
  | None -> absent ()

let none = None

let some x = Some x

let fold ~none ~some option = case option (fun () -> none) some

let value option ~default = fold ~none:default ~some:(fun x -> x) option

let get option = case option (fun () -> raise (Invalid_argument "option is None")) (fun x -> x)

let bind option next = fold ~none:None ~some:next option

let join nested = value nested ~default:None

let map change option = bind option (fun x -> some (change x))

let iter visit option = ignore (map visit option)

let is_some option = fold ~none:false ~some:(fun _ -> true) option

let is_none option = not (is_some option)

let equal same a b =
  case a (fun () -> is_none b) (fun x -> fold ~none:false ~some:(fun y -> same x y) b)

let compare order a b =
  let rank option = if is_some option then 1 else 0 in
  if is_some a && is_some b then order (get a) (get b) else rank a - rank b

let to_result ~none option = fold ~none:(Error none) ~some:(fun x -> Ok x) option

let to_list option = fold ~none:[] ~some:(fun x -> [x]) option

let rec to_seq option () = case option (fun () -> Seq.Nil) (fun x -> Seq.Cons (x, to_seq None))
