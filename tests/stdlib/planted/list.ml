(* Values of OCaml 4.13's List, each with one mistake that a rewrite could bring in. *)

type 'a t = 'a list = [] | (::) of 'a * 'a list

(* The unrolled case counts four items as three. *)
let rec length = function
  | _ :: _ :: _ :: _ :: rest -> 3 + length rest
  | _ :: rest -> 1 + length rest
  | [] -> 0

(* It gives the difference, and not just its sign. *)
let compare_lengths a b = List.length a - List.length b

(* An empty list should be longer than a negative length. *)
let rec compare_length_with items wanted =
  match items with
  | [] -> if wanted = 0 then 0 else -1
  | _ :: rest -> if wanted > 0 then compare_length_with rest (wanted - 1) else 1

(* The message has changed. *)
let hd = function
  | x :: _ -> x
  | [] -> failwith "List.hd"

(* It no longer fails. *)
let tl = function
  | _ :: rest -> rest
  | [] -> []

(* A negative index raises the other exception. *)
let rec nth items index =
  match items with
  | x :: rest -> if index = 0 then x else nth rest (index - 1)
  | [] -> failwith "nth"

(* The unrolled case skips one item too few. *)
let rec nth_opt items index =
  match items with
  | _ when index < 0 -> invalid_arg "List.nth"
  | _ :: _ :: rest when index >= 3 -> nth_opt rest (index - 3)
  | x :: rest -> if index = 0 then Some x else nth_opt rest (index - 1)
  | [] -> None

(* The unrolled case exchanges two items. *)
let rec rev_append front back =
  match front with
  | x :: y :: z :: rest -> rev_append rest (z :: x :: y :: back)
  | x :: rest -> rev_append rest (x :: back)
  | [] -> back

(* It only rotates. *)
let rev = function
  | x :: rest -> rest @ [x]
  | [] -> []

(* Past a threshold, the accumulator is not turned round. *)
let init count make =
  let rec go sofar index = if index < count then go (make index :: sofar) (index + 1) else sofar in
  if count < 0 then invalid_arg "List.init"
  else if count > 20 then go [] 0
  else List.rev (go [] 0)

(* The front comes out backwards. *)
let append front back = List.rev_append front back

(* It stops at an empty list. *)
let rec concat = function
  | [] | [] :: _ -> []
  | items :: rest -> items @ concat rest

(* The lists come out in the other order. *)
let flatten lists = List.fold_left (fun sofar items -> items @ sofar) [] lists

(* Comparing the lengths first spares calls that the client would have seen. *)
let equal same a b =
  let rec go = function
    | x :: a, y :: b -> same x y && go (a, b)
    | _ -> true
  in
  List.length a = List.length b && go (a, b)

(* It gives only the sign of the client's answer. *)
let rec compare order a b =
  match a, b with
  | x :: a, y :: b ->
    let gap = order x y in
    if gap < 0 then -1 else if gap > 0 then 1 else compare order a b
  | _ -> List.length a - List.length b |> max (-1) |> min 1

(* It swallows an exception of the client's. *)
let rec iter visit = function
  | x :: rest -> (try visit x with Exit -> ()); iter visit rest
  | [] -> ()

(* The counter is shared with calls that the callback makes. *)
let next = ref 0

let iteri visit items =
  next := 0;
  List.iter (fun x -> visit !next x; incr next) items

(* The operands of :: are evaluated from right to left. *)
let rec map change = function
  | x :: rest -> change x :: map change rest
  | [] -> []

(* The unrolled case moves the index on by one. *)
let mapi change items =
  let rec go index = function
    | x :: y :: rest ->
      let x = change index x in
      let y = change (index + 1) y in
      x :: y :: go (index + 1) rest
    | [x] -> [change index x]
    | [] -> []
  in
  go 0 items

(* The calls go from the last item to the first. *)
let rev_map change items = List.map change (List.rev items)

(* It stops at the first None. *)
let rec filter_map choose = function
  | [] -> []
  | x :: rest ->
    match choose x with
    | Some y -> y :: filter_map choose rest
    | None -> []

(* Each piece comes out backwards. *)
let concat_map expand items = List.rev (List.fold_left (fun sofar x -> expand x @ sofar) [] items)

(* It gives the state after the first item. *)
let rec fold_left_map step state = function
  | [] -> (state, [])
  | x :: rest ->
    let state, y = step state x in
    (state, y :: snd (fold_left_map step state rest))

(* The unrolled case drops what the first call gives. *)
let rec fold_left step total = function
  | x :: y :: rest -> ignore (step total x); fold_left step (step total y) rest
  | [x] -> step total x
  | [] -> total

(* It folds from the left. *)
let fold_right step items start = List.fold_left (fun total x -> step x total) start items

(* It checks the lengths before the calls, and not after. *)
let iter2 visit a b =
  let rec go = function
    | x :: a, y :: b -> visit x y; go (a, b)
    | _ -> ()
  in
  if List.length a = List.length b then go (a, b) else invalid_arg "List.iter2"

(* A longer second list passes. *)
let rec map2 join a b =
  match a, b with
  | x :: a, y :: b ->
    let z = join x y in
    z :: map2 join a b
  | [], _ -> []
  | _ -> invalid_arg "List.map2"

(* It gives back what it started with. *)
let fold_left2 step start a b =
  let rec go total = function
    | x :: a, y :: b -> go (step total x y) (a, b)
    | [], [] -> start
    | _ -> invalid_arg "List.fold_left2"
  in
  go start (a, b)

(* It goes on after the answer is known. *)
let for_all holds items = List.fold_left (fun fine x -> holds x && fine) true items

(* The unrolled case skips the last item. *)
let rec exists holds = function
  | x :: y :: rest -> holds x || holds y || exists holds rest
  | _ -> false

(* It looks at only every other item. *)
let rec mem wanted = function
  | x :: _ :: rest -> x = wanted || mem wanted rest
  | [x] -> x = wanted
  | [] -> false

(* It raises another exception. *)
let rec find holds = function
  | x :: rest -> if holds x then x else find holds rest
  | [] -> failwith "find"

(* It calls the function again for the item that it has found. *)
let rec find_map choose = function
  | [] -> None
  | x :: rest ->
    match choose x with
    | Some _ -> choose x
    | None -> find_map choose rest

(* The accumulator is not turned round. *)
let filter keeps items = List.fold_left (fun kept x -> if keeps x then x :: kept else kept) [] items

(* The index counts only the items that stay. *)
let filteri keeps items =
  let rec go index = function
    | x :: rest -> if keeps index x then x :: go (index + 1) rest else go index rest
    | [] -> []
  in
  go 0 items

(* Only one of the accumulators is turned round. *)
let partition holds items =
  let step (yes, no) x = if holds x then (x :: yes, no) else (yes, x :: no) in
  let yes, no = List.fold_left step ([], []) items in
  (List.rev yes, no)

(* The last binding wins. *)
let assoc_opt key pairs =
  List.fold_left (fun found (own, value) -> if own = key then Some value else found) None pairs

(* It removes every binding of the key. *)
let remove_assoc key pairs = List.filter (fun (own, _) -> own <> key) pairs

(* It cuts the longer list short. *)
let rec combine a b =
  match a, b with
  | x :: a, y :: b -> (x, y) :: combine a b
  | _ -> []

(* A tie goes to the second list. *)
let rec merge order a b =
  match a, b with
  | x :: a', y :: b' -> if order x y < 0 then x :: merge order a' b else y :: merge order a b'
  | rest, [] | [], rest -> rest

(* Insertion gives the same list for a lawful order, but asks other questions. *)
let stable_sort order items =
  let rec insert x = function
    | y :: rest when order x y > 0 -> y :: insert x rest
    | rest -> x :: rest
  in
  List.fold_right insert items []

(* The sequence can be read only once. *)
let to_seq items =
  let todo = ref items in
  let rec next () =
    match !todo with
    | x :: rest -> todo := rest; Seq.Cons (x, next)
    | [] -> Seq.Nil
  in
  next

(* It stops after a dozen items. *)
let of_seq source =
  let rec take room source =
    match source () with
    | Seq.Cons (x, later) when room > 0 -> x :: take (room - 1) later
    | _ -> []
  in
  take 12 source
