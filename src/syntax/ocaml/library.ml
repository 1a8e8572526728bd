(* The supported part of OCaml's standard library, written for ctxeq.

   Each function behaves as that of OCaml 4.13 does, down to the order in which it calls its arguments
   and the text in its exceptions. It is written as plainly as that allows, since proofs are about this
   text. An `external` names a primitive, which has its own type. *)

type nonrec 'a option = 'a option = None | Some of 'a
type ('a, 'e) result = Ok of 'a | Error of 'e

exception Exit
exception Not_found
exception Failure of string
exception Invalid_argument of string
exception Division_by_zero
exception End_of_file
exception Out_of_memory
exception Stack_overflow
exception Sys_blocked_io
exception Sys_error of string

(* Their places are not compared. *)
exception Match_failure
exception Assert_failure

external raise : _ = "raise"
external raise_notrace : _ = "raise"
external not : _ = "not"
external fst : _ = "fst"
external snd : _ = "snd"
external ref : _ = "ref"
external compare : _ = "compare"
external int_of_char : _ = "code"
external ( ! ) : _ = "!"
external ( := ) : _ = ":="
external ( ~- ) : _ = "neg"
external ( + ) : _ = "+"
external ( - ) : _ = "-"
external ( * ) : _ = "*"
external ( / ) : _ = "/"
external ( mod ) : _ = "mod"
external ( lsl ) : _ = "lsl"
external ( lsr ) : _ = "lsr"
external ( asr ) : _ = "asr"
external ( land ) : _ = "land"
external ( = ) : _ = "="
external ( <> ) : _ = "<>"
external ( < ) : _ = "<"
external ( <= ) : _ = "<="
external ( > ) : _ = ">"
external ( >= ) : _ = ">="
external ( == ) : _ = "=="
external ( != ) : _ = "!="
external ( && ) : _ = "&&"
external ( & ) : _ = "&&"
external ( || ) : _ = "||"
external ( or ) : _ = "||"
external ( @@ ) : _ = "@@"
external ( |> ) : _ = "|>"

open struct
  external same : _ = "same"
  external character : _ = "character"
  let rec append xs ys = match xs with [] -> ys | x :: rest -> x :: append rest ys
  let is_code n = 0 <= n && n <= 255
end

let failwith text = raise (Failure text)
let invalid_arg text = raise (Invalid_argument text)
let ignore _ = ()
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let ( ~+ ) (n : int) = n
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let lnot n = -n - 1
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let incr cell = cell := !cell + 1
let decr cell = cell := !cell - 1
let char_of_int n = if is_code n then character n else invalid_arg "char_of_int"
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None
let bool_of_string text =
  match bool_of_string_opt text with Some b -> b | None -> invalid_arg "bool_of_string"
let ( @ ) = append

module Seq = struct
  type 'a t = unit -> 'a node
  and 'a node = Nil | Cons of 'a * 'a t

  let empty () = Nil
  let cons x rest () = Cons (x, rest)
  let return x () = Cons (x, empty)
  let rec append xs ys () =
    match xs () with Cons (x, rest) -> Cons (x, append rest ys) | Nil -> ys ()
  let rec map f xs () = match xs () with Cons (x, rest) -> Cons (f x, map f rest) | Nil -> Nil
  let rec filter p xs () =
    match xs () with
    | Cons (x, rest) -> if p x then Cons (x, filter p rest) else filter p rest ()
    | Nil -> Nil
  let rec filter_map f xs () =
    match xs () with
    | Cons (x, rest) ->
      (match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())
    | Nil -> Nil
  let rec flat_map f xs () =
    match xs () with Cons (x, rest) -> append (f x) (flat_map f rest) () | Nil -> Nil
  let concat_map = flat_map
  let rec concat xss () =
    match xss () with Cons (xs, rest) -> append xs (concat rest) () | Nil -> Nil
  let rec fold_left f total xs =
    match xs () with Cons (x, rest) -> fold_left f (f total x) rest | Nil -> total
  let rec iter (f : _ -> unit) xs = match xs () with Cons (x, rest) -> f x; iter f rest | Nil -> ()
  let rec unfold step seed () =
    match step seed with Some (x, next) -> Cons (x, unfold step next) | None -> Nil
end

module Option = struct
  type 'a t = 'a option = None | Some of 'a

  let none = None
  let some x = Some x
  let value o ~default = match o with None -> default | Some x -> x
  let get o = match o with None -> invalid_arg "option is None" | Some x -> x
  let bind o f = match o with Some x -> f x | None -> None
  let join o = match o with None -> None | Some inner -> inner
  let map f o = match o with Some x -> Some (f x) | None -> None
  let fold ~none ~some o = match o with None -> none | Some x -> some x
  let iter f o = match o with None -> () | Some x -> f x
  let is_none o = o = None
  let is_some o = o <> None
  let equal eq a b = match a, b with Some x, Some y -> eq x y | _ -> is_none a && is_none b
  let compare order a b =
    match a, b with Some x, Some y -> order x y | _ -> compare (is_some a) (is_some b)
  let to_result ~none o = match o with Some x -> Ok x | None -> Error none
  let to_list o = match o with Some x -> [ x ] | None -> []
  let to_seq o = match o with Some x -> Seq.return x | None -> Seq.empty
end

module Result = struct
  type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

  let ok x = Ok x
  let error e = Error e
  let value r ~default = match r with Error _ -> default | Ok x -> x
  let get_ok r = match r with Error _ -> invalid_arg "result is Error _" | Ok x -> x
  let get_error r = match r with Ok _ -> invalid_arg "result is Ok _" | Error e -> e
  let bind r f = match r with Error e -> Error e | Ok x -> f x
  let join r = match r with Error e -> Error e | Ok inner -> inner
  let map f r = match r with Error e -> Error e | Ok x -> Ok (f x)
  let map_error f r = match r with Ok x -> Ok x | Error e -> Error (f e)
  let fold ~ok ~error r = match r with Error e -> error e | Ok x -> ok x
  let iter f r = match r with Error _ -> () | Ok x -> f x
  let iter_error f r = match r with Ok _ -> () | Error e -> f e
  let is_ok r = match r with Error _ -> false | Ok _ -> true
  let is_error r = not (is_ok r)
  let equal ~ok ~error a b =
    match a, b with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false
  let compare ~ok ~error a b =
    match a, b with
    | Ok x, Ok y -> ok x y
    | Error x, Error y -> error x y
    | _ -> if is_ok a then -1 else 1
  let to_option r = match r with Error _ -> None | Ok x -> Some x
  let to_list r = Option.to_list (to_option r)
  let to_seq r = Option.to_seq (to_option r)
end

module Either = struct
  type ('a, 'b) t = Left of 'a | Right of 'b

  let left x = Left x
  let right y = Right y
  let is_left e = match e with Right _ -> false | Left _ -> true
  let is_right e = not (is_left e)
  let find_left e = match e with Right _ -> None | Left x -> Some x
  let find_right e = match e with Left _ -> None | Right y -> Some y
  let map_left f e = match e with Right y -> Right y | Left x -> Left (f x)
  let map_right f e = match e with Left x -> Left x | Right y -> Right (f y)
  let map ~left ~right e = match e with Right y -> Right (right y) | Left x -> Left (left x)
  let fold ~left ~right e = match e with Right y -> right y | Left x -> left x
  let iter ~left ~right e : unit = fold ~left ~right e
  let for_all ~left ~right e : bool = fold ~left ~right e
  let equal ~left ~right a b =
    match a, b with Left x, Left y -> left x y | Right x, Right y -> right x y | _ -> false
  let compare ~left ~right a b =
    match a, b with
    | Left x, Left y -> left x y
    | Right x, Right y -> right x y
    | _ -> if is_left a then -1 else 1
end

module List = struct
  type 'a t = 'a list

  let cons x xs = x :: xs
  let hd xs = match xs with x :: _ -> x | [] -> failwith "hd"
  let tl xs = match xs with _ :: rest -> rest | [] -> failwith "tl"
  let rec length xs = match xs with [] -> 0 | _ :: rest -> 1 + length rest
  let compare_lengths xs ys = compare (length xs) (length ys)
  let compare_length_with xs n = compare (length xs) n

  open struct
    let rec item xs n = match xs with [] -> None | x :: rest -> if n = 0 then Some x else item rest (n - 1)
  end

  let nth_opt xs n = if n < 0 then invalid_arg "List.nth" else item xs n
  let nth xs n = match nth_opt xs n with Some x -> x | None -> failwith "nth"
  let append = append
  let rec rev_append xs onto = match xs with [] -> onto | x :: rest -> rev_append rest (x :: onto)
  let rev xs = rev_append xs []
  let rec concat xss = match xss with [] -> [] | xs :: rest -> xs @ concat rest
  let flatten = concat
  let init n f =
    let rec from i = if i < n then let x = f i in x :: from (i + 1) else [] in
    if n < 0 then invalid_arg "List.init" else from 0

  let rec equal eq xs ys =
    match xs, ys with x :: xs, y :: ys -> eq x y && equal eq xs ys | [], [] -> true | _ -> false
  let rec compare order xs ys =
    match xs, ys with
    | x :: xs, y :: ys -> let sign = order x y in if sign = 0 then compare order xs ys else sign
    | _ -> compare_lengths xs ys

  let rec iter (f : _ -> unit) xs = match xs with [] -> () | x :: rest -> f x; iter f rest
  let iteri (f : _ -> _ -> unit) xs =
    let rec from i xs = match xs with [] -> () | x :: rest -> f i x; from (i + 1) rest in
    from 0 xs
  let rec map f xs = match xs with [] -> [] | x :: rest -> let y = f x in y :: map f rest
  let mapi f xs =
    let rec from i xs = match xs with [] -> [] | x :: rest -> let y = f i x in y :: from (i + 1) rest in
    from 0 xs
  let rev_map f xs = rev (map f xs)
  let rec filter_map f xs =
    match xs with
    | [] -> []
    | x :: rest -> (match f x with Some y -> y :: filter_map f rest | None -> filter_map f rest)
  let rec concat_map f xs = match xs with [] -> [] | x :: rest -> let ys = f x in ys @ concat_map f rest
  let rec fold_left f total xs = match xs with [] -> total | x :: rest -> fold_left f (f total x) rest
  let rec fold_right f xs last = match xs with [] -> last | x :: rest -> f x (fold_right f rest last)
  let rec fold_left_map f total xs =
    match xs with
    | [] -> (total, [])
    | x :: rest ->
      let total, y = f total x in
      let total, ys = fold_left_map f total rest in
      (total, y :: ys)

  (* Each of these notices a difference in length only when it gets there. *)
  open struct
    let ended name xs ys = match xs, ys with [], [] -> () | _ -> invalid_arg name
    let rec map_pairs name f xs ys =
      match xs, ys with
      | x :: xs, y :: ys -> let z = f x y in z :: map_pairs name f xs ys
      | _ -> ended name xs ys; []
  end

  let map2 f xs ys = map_pairs "List.map2" f xs ys
  let rev_map2 f xs ys = rev (map_pairs "List.rev_map2" f xs ys)
  let combine xs ys = map_pairs "List.combine" (fun x y -> (x, y)) xs ys
  let rec iter2 (f : _ -> _ -> unit) xs ys =
    match xs, ys with x :: xs, y :: ys -> f x y; iter2 f xs ys | _ -> ended "List.iter2" xs ys
  let rec fold_left2 f total xs ys =
    match xs, ys with
    | x :: xs, y :: ys -> fold_left2 f (f total x y) xs ys
    | _ -> ended "List.fold_left2" xs ys; total
  let rec fold_right2 f xs ys last =
    match xs, ys with
    | x :: xs, y :: ys -> f x y (fold_right2 f xs ys last)
    | _ -> ended "List.fold_right2" xs ys; last
  let rec for_all2 p xs ys =
    match xs, ys with
    | x :: xs, y :: ys -> p x y && for_all2 p xs ys
    | _ -> ended "List.for_all2" xs ys; true
  let rec exists2 p xs ys =
    match xs, ys with
    | x :: xs, y :: ys -> p x y || exists2 p xs ys
    | _ -> ended "List.exists2" xs ys; false

  let rec for_all p xs = match xs with [] -> true | x :: rest -> p x && for_all p rest
  let rec exists p xs = match xs with [] -> false | x :: rest -> p x || exists p rest
  let rec mem wanted xs = match xs with [] -> false | x :: rest -> same x wanted || mem wanted rest
  let rec find_opt p xs = match xs with [] -> None | x :: rest -> if p x then Some x else find_opt p rest
  let find p xs = match find_opt p xs with Some x -> x | None -> raise Not_found
  let rec find_map f xs =
    match xs with [] -> None | x :: rest -> (match f x with None -> find_map f rest | found -> found)
  let rec filter p xs =
    match xs with [] -> [] | x :: rest -> if p x then x :: filter p rest else filter p rest
  let find_all = filter
  let filteri p xs =
    let rec from i xs =
      match xs with [] -> [] | x :: rest -> if p i x then x :: from (i + 1) rest else from (i + 1) rest
    in
    from 0 xs
  let rec partition p xs =
    match xs with
    | [] -> ([], [])
    | x :: rest ->
      let is_kept = p x in
      let kept, others = partition p rest in
      if is_kept then (x :: kept, others) else (kept, x :: others)
  let rec partition_map f xs =
    match xs with
    | [] -> ([], [])
    | x :: rest ->
      let side = f x in
      let lefts, rights = partition_map f rest in
      (match side with Either.Left y -> (y :: lefts, rights) | Either.Right z -> (lefts, z :: rights))

  let rec assoc_opt key pairs =
    match pairs with [] -> None | (k, v) :: rest -> if same k key then Some v else assoc_opt key rest
  let assoc key pairs = match assoc_opt key pairs with Some v -> v | None -> raise Not_found
  let mem_assoc key pairs = assoc_opt key pairs <> None
  let rec remove_assoc key pairs =
    match pairs with
    | [] -> []
    | (k, v) :: rest -> if same k key then rest else (k, v) :: remove_assoc key rest
  let split pairs = (map fst pairs, map snd pairs)

  let rec merge order xs ys =
    match xs, ys with
    | x :: xs', y :: ys' -> if order x y <= 0 then x :: merge order xs' ys else y :: merge order xs ys'
    | [], rest | rest, [] -> rest

  (* A comparison may have effects, so these make the very comparisons that OCaml's sorts do: the
     halves are sorted the other way round, and two or three items by insertion. `order is_up a b` is
     negative if a goes first, and zero if one of the two is to be dropped. *)
  open struct
    let rec merged order xs ys =
      match xs, ys with
      | x :: xs', y :: ys' ->
        let sign = order x y in
        if sign > 0 then y :: merged order xs ys' else x :: merged order xs' (if sign = 0 then ys' else ys)
      | [], rest | rest, [] -> rest

    let three order a b c =
      let first = order a b in
      if first = 0 then merged order [ b ] [ c ]
      else
        let low, high = if first < 0 then (a, b) else (b, a) in
        let second = order high c in
        if second <= 0 then low :: high :: (if second = 0 then [] else [ c ])
        else merged order [ low ] [ c ] @ [ high ]

    let rec halves n xs =
      match xs with
      | x :: rest when n > 0 -> let front, back = halves (n - 1) rest in (x :: front, back)
      | _ -> ([], xs)

    let rec sorted order is_up xs =
      match xs with
      | [] | [ _ ] -> xs
      | [ a; b ] -> merged (order is_up) [ a ] [ b ]
      | [ a; b; c ] -> three (order is_up) a b c
      | _ ->
        let front, back = halves (length xs asr 1) xs in
        let front = sorted order (not is_up) front in
        rev (merged (order (not is_up)) front (sorted order (not is_up) back))
  end

  let sort order xs = sorted (fun is_up a b -> if (order a b <= 0) = is_up then -1 else 1) true xs
  let stable_sort = sort
  let fast_sort = sort
  let sort_uniq order xs = sorted (fun is_up a b -> if is_up then order a b else -order a b) true xs

  let rec to_seq xs () = match xs with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)
  let rec of_seq xs = match xs () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: of_seq rest
end

(* A client cannot look into these three, so they have no name outside. *)
open struct
  type 'a stack = { mutable below : 'a list }

  (* A traversal also meets the items that are added while it is under way, until the queue is next
     empty. So each has a log of those. The last field holds nothing, and has `=` refused. *)
  type 'a queue = {
    mutable items : 'a list;
    mutable logs : 'a list ref list;
    incomparable : (unit -> unit) option;
  }

  (* With a mutable field `==` would be allowed, and OCaml does not always make a new one. *)
  type 'a lazy_t = { state : 'a state ref }
  and 'a state = Ready of 'a | Waiting of (unit -> 'a) | Running | Failed of exn
end

type nonrec 'a lazy_t = 'a lazy_t

module Stack = struct
  type 'a t = 'a stack

  exception Empty

  let create () = { below = [] }
  let copy s = { below = s.below }
  let clear s = s.below <- []
  let push x s = s.below <- x :: s.below
  let top_opt s = match s.below with x :: _ -> Some x | [] -> None
  let top s = match s.below with x :: _ -> x | [] -> raise Empty
  let pop_opt s = match s.below with x :: rest -> s.below <- rest; Some x | [] -> None
  let pop s = match s.below with x :: rest -> s.below <- rest; x | [] -> raise Empty
  let is_empty s = s.below = []
  let length s = List.length s.below
  let iter f s = List.iter f s.below
  let fold f total s = List.fold_left f total s.below
  let to_seq s = List.to_seq s.below
  let add_seq s xs = Seq.iter (fun x -> push x s) xs
  let of_seq xs = let s = create () in add_seq s xs; s
end

module Queue = struct
  type 'a t = 'a queue

  exception Empty

  open struct
    let holding items = { items; logs = []; incomparable = None }
    let extend q more =
      q.items <- q.items @ more;
      List.iter (fun log -> log := !log @ more) q.logs

    (* What follows an item is settled as soon as the item is reached. *)
    let rec from items log seen () =
      match items with
      | [] -> Seq.Nil
      | [ x ] -> Seq.Cons (x, from (List.filteri (fun i _ -> i >= seen) !log) log (List.length !log))
      | x :: rest -> Seq.Cons (x, from rest log seen)

    let watch q log = if q.items <> [] then q.logs <- log :: q.logs; from q.items log 0
  end

  let create () = holding []
  let copy q = holding q.items
  let clear q = q.items <- []; q.logs <- []
  let add x q = extend q [ x ]
  let push = add
  let peek_opt q = match q.items with x :: _ -> Some x | [] -> None
  let peek q = match q.items with x :: _ -> x | [] -> raise Empty
  let top = peek
  let take q =
    match q.items with [ x ] -> clear q; x | x :: rest -> q.items <- rest; x | [] -> raise Empty
  let pop = take
  let take_opt q = if q.items = [] then None else Some (take q)
  let is_empty q = q.items = []
  let length q = List.length q.items
  let transfer q onto = extend onto q.items; onto.logs <- q.logs @ onto.logs; clear q
  let to_seq q = watch q (ref [])
  let fold f total q =
    let log = ref [] in
    let total = Seq.fold_left f total (watch q log) in
    q.logs <- List.filter (fun other -> other != log) q.logs;
    total
  let iter (f : _ -> unit) q = fold (fun () x -> f x) () q
  let add_seq q xs = Seq.iter (fun x -> add x q) xs
  let of_seq xs = let q = create () in add_seq q xs; q
end

module Lazy = struct
  type 'a t = 'a lazy_t

  exception Undefined

  let from_val x = { state = ref (Ready x) }
  let from_fun f = { state = ref (Waiting f) }
  let is_val s = match !(s.state) with Ready _ -> true | _ -> false
  let force s =
    match !(s.state) with
    | Ready x -> x
    | Failed e -> raise e
    | Running -> raise Undefined
    | Waiting f ->
      s.state := Running;
      (match f () with x -> s.state := Ready x; x | exception e -> s.state := Failed e; raise e)
  let map f s = from_fun (fun () -> f (force s))
  let map_val f s = if is_val s then from_val (f (force s)) else map f s
end

module Fun = struct
  exception Finally_raised of exn

  let id x = x
  let const x _ = x
  let flip f a b = f b a
  let negate p x = not (p x)
  let protect ~finally work =
    let finish () : unit = try finally () with e -> raise (Finally_raised e) in
    match work () with x -> finish (); x | exception e -> finish (); raise e
end

module Unit = struct
  type t = unit

  let equal () () = true
  let compare () () = 0
  let to_string () = "()"
end

module Bool = struct
  type t = bool

  external not : _ = "not"
  external ( && ) : _ = "&&"
  external ( || ) : _ = "||"

  let equal (a : bool) b = a = b
  let compare (a : bool) b = compare a b
  let to_int b = if b then 1 else 0
  let to_string = string_of_bool
end

module Int = struct
  type t = int

  external neg : _ = "neg"
  external add : _ = "+"
  external sub : _ = "-"
  external mul : _ = "*"
  external div : _ = "/"
  external rem : _ = "mod"
  external logand : _ = "land"
  external shift_left : _ = "lsl"
  external shift_right : _ = "asr"
  external shift_right_logical : _ = "lsr"

  let zero = 0
  let one = 1
  let minus_one = -1
  let succ = succ
  let pred = pred
  let abs = abs
  let lognot = lnot
  let max_int = max_int
  let min_int = min_int
  let equal (a : int) b = a = b
  let compare (a : int) b = compare a b
  let min (a : int) b = min a b
  let max (a : int) b = max a b
end

module Char = struct
  type t = char

  external code : _ = "code"

  open struct
    let moved first last by c =
      if (first <= c && c <= last) then character (code c + by) else c
  end

  let chr n = if is_code n then character n else invalid_arg "Char.chr"
  let lowercase_ascii c = moved 'A' 'Z' 32 c
  let uppercase_ascii c = moved 'a' 'z' (-32) c
  let equal (a : char) b = a = b
  let compare a b = code a - code b
end

module String = struct
  type t = string

  let empty = ""
  let equal (a : string) b = a = b
end

module Sys = struct
  type backend_type = Native | Bytecode | Other of string

  exception Break

  let backend_type = Bytecode
  let word_size = 64
  let int_size = 63
  let opaque_identity x = x
end

(* All their names are refused. They are here so that to open one hides no other name. *)
module Printf = struct end
module Format = struct end
