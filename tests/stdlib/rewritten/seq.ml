(* The interface of OCaml 4.13's Seq, with state machines and loops in place of nested closures.

   A client sees when each of its sequences is forced, so that happens in the library's order. *)

type +'a node = Nil | Cons of 'a * 'a t

and 'a t = unit -> 'a node

let unfold step =
  let rec from state () = emit (step state)
  and emit = function
    | Some (x, state) -> Cons (x, from state)
    | None -> Nil
  in
  from

let empty () = Nil

let cons x rest =
  let node = Cons (x, rest) in
  fun () -> node

let return x = cons x empty

let append front back =
  let rec from front () = resume (front ())
  and resume = function
    | Cons (x, later) -> Cons (x, from later)
    | Nil -> back ()
  in
  from front

let map change source =
  let step source =
    match source () with
    | Cons (x, later) -> Some (change x, later)
    | Nil -> None
  in
  unfold step source

let filter_map choose source =
  let rec next source =
    match source () with
    | Nil -> None
    | Cons (x, later) ->
      match choose x with
      | Some y -> Some (y, later)
      | None -> next later
  in
  unfold next source

let filter keeps source = filter_map (fun x -> if keeps x then Some x else None) source

let flat_map expand source =
  let rec outer source () =
    match source () with
    | Cons (x, later) -> inner (expand x) later ()
    | Nil -> Nil
  and inner items later () =
    match items () with
    | Cons (y, others) -> Cons (y, inner others later)
    | Nil -> outer later ()
  in
  outer source

let concat_map = flat_map

let concat sources = flat_map (fun source -> source) sources

let rec iter visit source =
  match source () with
  | Nil -> ()
  | Cons (x, later) ->
    visit x;
    match later () with
    | Nil -> ()
    | Cons (y, later) -> visit y; iter visit later

let fold_left step start source =
  let total = ref start in
  iter (fun x -> total := step !total x) source;
  !total
