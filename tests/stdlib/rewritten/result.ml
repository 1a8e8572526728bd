(* The interface of OCaml 4.13's Result. What concerns errors is got by exchanging the two cases. *)

type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

let ok x = Ok x

let fold ~ok ~error result =
  match result with
  | Error reason -> error reason
  | Ok x -> ok x

let flip result = fold ~ok:(fun x -> Error x) ~error:ok result

let error reason = flip (ok reason)

let to_option result = fold ~ok:(fun x -> Some x) ~error:(fun _ -> None) result

let value result ~default = fold ~ok:(fun x -> x) ~error:(fun _ -> default) result

let expect complaint result = fold ~ok:(fun x -> x) ~error:(fun _ -> invalid_arg complaint) result

let get_ok result = expect "result is Error _" result

let get_error result = expect "result is Ok _" (flip result)

let bind result next = fold ~ok:next ~error result

let join nested = bind nested (fun inner -> inner)

let map change result = bind result (fun x -> ok (change x))

let map_error change result = result |> flip |> map change |> flip

let iter visit result = value (map visit result) ~default:()

let iter_error visit result = iter visit (flip result)

let is_ok result = value (map (fun _ -> true) result) ~default:false

let is_error result = not (is_ok result)

let equal ~ok ~error a b =
  is_ok a = is_ok b
  && if is_ok a then ok (get_ok a) (get_ok b) else error (get_error a) (get_error b)

let compare ~ok ~error a b =
  fold a
    ~ok:(fun x -> fold b ~ok:(fun y -> ok x y) ~error:(fun _ -> -1))
    ~error:(fun x -> fold b ~ok:(fun _ -> 1) ~error:(fun y -> error x y))

let to_list result = value (map (fun x -> [x]) result) ~default:[]

let to_seq result =
  let rec items list () =
    match list with
    | x :: rest -> Seq.Cons (x, items rest)
    | [] -> Seq.Nil
  in
  items (to_list result)
