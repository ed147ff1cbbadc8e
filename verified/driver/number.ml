(* Between OCaml's integers and Coq's binary numbers. Trusted.

   Coq's positive numbers start at 1, so the thing with index [i] has the key [i + 1]. *)

open Proved.BinNums

let rec positive n =
  if n < 1 then invalid_arg "not a positive number"
  else if n = 1 then Coq_xH
  else if n land 1 = 0 then Coq_xO (positive (n lsr 1))
  else Coq_xI (positive (n lsr 1))

let rec of_positive = function
  | Coq_xH -> 1
  | Coq_xO rest -> 2 * of_positive rest
  | Coq_xI rest -> (2 * of_positive rest) + 1

let key index = positive (index + 1)
let index key = of_positive key - 1

(* Most ranks and numbers of tokens are small, and those are made once. *)
let small = Array.init 4096 (fun n -> if n = 0 then N0 else Npos (positive n))
let natural n = if n < Array.length small then small.(n) else Npos (positive n)
let of_natural = function N0 -> 0 | Npos p -> of_positive p

(* The 64 bits read without a sign, which may be too many for an [int]. *)
let rec wide_positive n =
  if n = 1L then Coq_xH
  else
    let rest = wide_positive (Int64.shift_right_logical n 1) in
    if Int64.logand n 1L = 0L then Coq_xO rest else Coq_xI rest

let unsigned n = if n = 0L then N0 else Npos (wide_positive n)

let signed n =
  if n = 0L then Z0
  else if n > 0L then Zpos (wide_positive n)
  else Zneg (wide_positive (Int64.neg n))

let rec of_unary = function Proved.Datatypes.O -> 0 | S rest -> 1 + of_unary rest
