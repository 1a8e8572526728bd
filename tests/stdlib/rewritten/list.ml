(* The interface of OCaml 4.13's List, written in other ways.

   A client sees each call of its functions, so they are called in the library's order.
   The values that use physical equality are left out, since ctxeq refuses them. *)

type 'a t = 'a list = [] | (::) of 'a * 'a list

(* Helpers *)

let rec onto pile = function
  | [] -> pile
  | [x] -> x :: pile
  | x :: y :: rest -> onto (y :: x :: pile) rest

let uncons = function
  | x :: rest -> Some (x, rest)
  | [] -> None

let or_raise failure = function
  | Some x -> x
  | None -> raise failure

let rec drop count items =
  match items with
  | _ :: rest when count > 0 -> drop (count - 1) rest
  | _ -> items

(* Folds, which others are built on *)

let rec fold_left step total = function
  | [] -> total
  | [x] -> step total x
  | x :: y :: rest ->
    let total = step total x in
    fold_left step (step total y) rest

let fold_right step items start =
  let rec unwind total = function
    | [] -> total
    | x :: earlier -> unwind (step x total) earlier
  in
  let rec wind stack = function
    | [] -> unwind start stack
    | x :: rest -> wind (x :: stack) rest
  in
  wind [] items

(* Structure *)

let rec length = function
  | [] -> 0
  | _ :: rest -> 1 + length rest

let compare_lengths a b =
  let gap = length a - length b in
  if gap < 0 then -1 else if gap > 0 then 1 else 0

let compare_length_with items wanted =
  let size = length items in
  if size = wanted then 0 else if size < wanted then -1 else 1

let cons x rest = [x] @ rest

let hd items = fst (or_raise (Failure "hd") (uncons items))

let tl items = if items = [] then failwith "tl" else drop 1 items

let nth_opt items index =
  if index < 0 then invalid_arg "List.nth"
  else
    match drop index items with
    | x :: _ -> Some x
    | [] -> None

let nth items index =
  let rec seek at = function
    | [] -> failwith "nth"
    | x :: _ when at = index -> x
    | _ :: rest -> seek (at + 1) rest
  in
  if index >= 0 then seek 0 items else invalid_arg "List.nth"

let rec rev = function
  | [] -> []
  | x :: rest -> rev rest @ [x]

let rev_append front back = onto back front

let append front back = onto back (onto [] front)

let concat lists =
  let rec gather sofar = function
    | [] -> sofar
    | items :: rest -> gather (sofar @ items) rest
  in
  gather [] lists

let rec flatten = function
  | [] -> []
  | [] :: others -> flatten others
  | (x :: rest) :: others -> x :: flatten (rest :: others)

let init count make =
  let rec from index =
    if index = count then []
    else
      let x = make index in
      x :: from (index + 1)
  in
  if count < 0 then invalid_arg "List.init" else from 0

(* Comparison *)

let rec equal same a b =
  match uncons a, uncons b with
  | Some (x, a), Some (y, b) -> if same x y then equal same a b else false
  | None, None -> true
  | _ -> false

let compare order a b =
  let rec go verdict a b =
    if verdict <> 0 then verdict
    else
      match a, b with
      | x :: a, y :: b -> go (order x y) a b
      | [], [] -> 0
      | _, [] -> 1
      | [], _ -> -1
  in
  go 0 a b

(* Iterators *)

let iter visit items =
  let todo = ref items in
  while !todo <> [] do
    match !todo with
    | x :: rest -> todo := rest; visit x
    | [] -> ()
  done

let iteri visit items =
  let next = ref 0 in
  let rec go = function
    | [] -> ()
    | x :: rest ->
      let index = !next in
      next := index + 1;
      visit index x;
      go rest
  in
  go items

let map change items =
  let rec go sofar = function
    | [] -> rev sofar
    | x :: rest -> go (change x :: sofar) rest
  in
  go [] items

let mapi change items =
  let rec go last = function
    | [] -> []
    | x :: rest ->
      let index = last + 1 in
      let y = change index x in
      y :: go index rest
  in
  go (-1) items

let rev_map change items = fold_left (fun sofar x -> change x :: sofar) [] items

let rec filter_map choose = function
  | [] -> []
  | x :: rest ->
    match choose x with
    | Some y -> y :: filter_map choose rest
    | None -> filter_map choose rest

let rec concat_map expand = function
  | [] -> []
  | x :: rest ->
    let front = expand x in
    front @ concat_map expand rest

let rec fold_left_map step state = function
  | [] -> (state, [])
  | x :: rest ->
    let state, y = step state x in
    let final, ys = fold_left_map step state rest in
    (final, y :: ys)

(* Iterators on two lists *)

let rec fold_left2 step total a b =
  match a with
  | [] -> if b = [] then total else invalid_arg "List.fold_left2"
  | x :: a -> fold_second step total x a b

and fold_second step total x a = function
  | [] -> invalid_arg "List.fold_left2"
  | y :: b -> fold_left2 step (step total x y) a b

let iter2 visit a b =
  let rec leftover a b =
    match a, b with
    | x :: a, y :: b -> visit x y; leftover a b
    | _ -> a <> [] || b <> []
  in
  if leftover a b then invalid_arg "List.iter2"

let map2 join a b =
  let rec go sofar a b =
    match a, b with
    | x :: a, y :: b -> go (join x y :: sofar) a b
    | [], [] -> rev sofar
    | _ -> invalid_arg "List.map2"
  in
  go [] a b

let rev_map2 join a b =
  let results = ref [] in
  let rec go a b =
    match a, b with
    | x :: a, y :: b ->
      let z = join x y in
      results := z :: !results;
      go a b
    | [], [] -> ()
    | _ -> invalid_arg "List.rev_map2"
  in
  go a b;
  !results

let fold_right2 step a b start =
  let rec go a b =
    match a, b with
    | [], [] -> Some start
    | x :: a, y :: b ->
      (match go a b with
       | Some total -> Some (step x y total)
       | None -> None)
    | _ -> None
  in
  or_raise (Invalid_argument "List.fold_right2") (go a b)

(* Scanning *)

let rec exists holds = function
  | [] -> false
  | [x] -> holds x
  | x :: y :: rest -> holds x || holds y || exists holds rest

let for_all holds items = not (exists (fun x -> not (holds x)) items)

let for_all2 holds a b =
  let rec go fine a b =
    match a, b with
    | _ when not fine -> false
    | x :: a, y :: b -> go (holds x y) a b
    | [], [] -> true
    | _ -> invalid_arg "List.for_all2"
  in
  go true a b

let exists2 holds a b =
  let rec search a b =
    match a, b with
    | x :: a, y :: b -> if holds x y then Some true else search a b
    | [], [] -> Some false
    | _ -> None
  in
  or_raise (Invalid_argument "List.exists2") (search a b)

let mem wanted items =
  let rec count = function
    | [] -> 0
    | x :: rest -> (if x = wanted then 1 else 0) + count rest
  in
  count items > 0

(* Searching *)

let find_opt holds items =
  let rec skip = function
    | x :: rest when not (holds x) -> skip rest
    | remaining -> remaining
  in
  match skip items with
  | x :: _ -> Some x
  | [] -> None

let find holds items = or_raise Not_found (find_opt holds items)

let find_map choose items =
  let rec go found items =
    match found, items with
    | None, x :: rest -> go (choose x) rest
    | _ -> found
  in
  go None items

let rec filter keeps = function
  | [] -> []
  | x :: rest -> if keeps x then x :: filter keeps rest else filter keeps rest

let find_all keeps items =
  let rec go sofar = function
    | [] -> sofar
    | x :: rest -> go (if keeps x then sofar @ [x] else sofar) rest
  in
  go [] items

let filteri keeps items =
  let rec go index = function
    | [] -> []
    | x :: rest ->
      let stays = keeps index x in
      let others = go (index + 1) rest in
      if stays then x :: others else others
  in
  go 0 items

let rec partition holds = function
  | [] -> ([], [])
  | x :: rest ->
    let passes = holds x in
    let yes, no = partition holds rest in
    if passes then (x :: yes, no) else (yes, x :: no)

let partition_map sort_out items =
  let rec go lefts rights = function
    | [] -> (lefts, rights)
    | x :: rest ->
      match sort_out x with
      | Either.Left y -> go (lefts @ [y]) rights rest
      | Either.Right y -> go lefts (rights @ [y]) rest
  in
  go [] [] items

(* Association lists *)

let assoc_opt key pairs =
  match find_opt (fun (own, _) -> own = key) pairs with
  | Some (_, value) -> Some value
  | None -> None

let assoc key pairs = or_raise Not_found (assoc_opt key pairs)

let mem_assoc key pairs = fold_left (fun seen (own, _) -> seen || own = key) false pairs

let remove_assoc key pairs =
  let rec go passed = function
    | [] -> pairs
    | (own, _) :: rest when own = key -> rev passed @ rest
    | pair :: rest -> go (pair :: passed) rest
  in
  go [] pairs

(* Lists of pairs *)

let split pairs =
  let rec firsts = function [] -> [] | (x, _) :: rest -> x :: firsts rest in
  let rec seconds = function [] -> [] | (_, y) :: rest -> y :: seconds rest in
  (firsts pairs, seconds pairs)

let combine a b =
  let rec zip a b =
    match a, b with
    | x :: a, y :: b -> (x, y) :: zip a b
    | _ -> []
  in
  if length a = length b then zip a b else invalid_arg "List.combine"

(* Sorting *)

let merge order a b =
  let rec go sofar a b =
    match a, b with
    | x :: a', y :: b' -> if order x y > 0 then go (y :: sofar) a b' else go (x :: sofar) a' b
    | rest, [] | [], rest -> rev sofar @ rest
  in
  go [] a b

(* A merge sort whose levels go up and down in turn, since each merge turns its result round.
   [few] sorts two or three items, and [join] merges, both in the direction that they are given. *)
let merge_sort few join items =
  let rec prefix up count items =
    match items with
    | x :: y :: rest when count = 2 -> (few up x y None, rest)
    | x :: y :: z :: rest when count = 3 -> (few up x y (Some z), rest)
    | _ ->
      let front, items = prefix (not up) (count / 2) items in
      let back, items = prefix (not up) (count - count / 2) items in
      (join (not up) front back, items)
  in
  match items with
  | [] | [_] -> items
  | _ -> fst (prefix true (length items) items)

let stable_sort order items =
  let precedes up x y = (order x y <= 0) = up in
  let few up x y third =
    let low, high = if precedes up x y then (x, y) else (y, x) in
    match third with
    | None -> [low; high]
    | Some z ->
      if precedes up high z then [low; high; z]
      else if precedes up low z then [low; z; high]
      else [z; low; high]
  in
  let join up a b =
    let rec go pile = function
      | x :: a, y :: b ->
        if precedes up x y then go (x :: pile) (a, y :: b) else go (y :: pile) (x :: a, b)
      | rest, [] | [], rest -> onto pile rest
    in
    go [] (a, b)
  in
  merge_sort few join items

let sort = stable_sort

let fast_sort = stable_sort

let sort_uniq order items =
  let rank up x y = if up then order x y else - order x y in
  let two up x y if_equal =
    let gap = rank up x y in
    if gap < 0 then [x; y] else if gap > 0 then [y; x] else [if_equal]
  in
  let few up x y = function
    | None -> two up x y x
    | Some z ->
      match two up x y y with
      | [low; high] as both ->
        let above = rank up high z in
        if above < 0 then [low; high; z]
        else if above = 0 then both
        else
          let below = rank up low z in
          if below < 0 then [low; z; high] else if below = 0 then both else z :: both
      | _ -> two up y z y
  in
  let join up a b =
    let rec go pile = function
      | x :: a, y :: b ->
        let gap = rank up x y in
        if gap > 0 then go (y :: pile) (x :: a, b)
        else go (x :: pile) (a, if gap = 0 then b else y :: b)
      | rest, [] | [], rest -> onto pile rest
    in
    go [] (a, b)
  in
  merge_sort few join items

(* Sequences *)

let rec to_seq items () =
  match uncons items with
  | Some (x, rest) -> Seq.Cons (x, to_seq rest)
  | None -> Seq.Nil

let of_seq source =
  let rec drain sofar source =
    match source () with
    | Seq.Cons (x, later) -> drain (x :: sofar) later
    | Seq.Nil -> rev sofar
  in
  drain [] source
