(** Running statistics of the samples seen so far. *)

val add : int -> unit
val count : unit -> int

(** Zero if there are no samples. *)
val mean : unit -> int

(** [clamp ~low ~high x] is the nearest value to [x] in the range. *)
val clamp : low:int -> high:int -> int -> int
