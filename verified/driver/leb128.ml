(* Lists of numbers, seven bits a byte. Not trusted. *)

open Rejection

type t = { bytes : string; mutable at : int }

let of_string bytes = { bytes; at = 0 }
let is_done numbers = numbers.at = String.length numbers.bytes

let wide numbers =
  let rec from shift low =
    if is_done numbers then malformed "a number is cut off or missing";
    let byte = String.get_uint8 numbers.bytes numbers.at in
    numbers.at <- numbers.at + 1;
    if shift = 63 && byte > 1 then malformed "a number is too large";
    let value = Int64.(logor low (shift_left (of_int (byte land 0x7f)) shift)) in
    if byte < 0x80 then value else from (shift + 7) value
  in
  from 0 0L

(* A number that must be below 2^32. *)
let narrow numbers =
  if (not (is_done numbers)) && String.get_uint8 numbers.bytes numbers.at < 0x80 then (
    numbers.at <- numbers.at + 1;
    String.get_uint8 numbers.bytes (numbers.at - 1))
  else
    let value = wide numbers in
    if Int64.shift_right_logical value 32 <> 0L then malformed "a number is too large";
    Int64.to_int value

(* Exactly so many narrow numbers, as a function from their positions. *)
let exactly count bytes =
  if count > String.length bytes then malformed "a ranking needs one rank for each member";
  let numbers = of_string bytes and table = Bytes.create (4 * count) in
  for position = 0 to count - 1 do
    Bytes.set_int32_le table (4 * position) (Int32.of_int (narrow numbers))
  done;
  if not (is_done numbers) then malformed "a ranking needs one rank for each member";
  fun position -> Int32.to_int (Bytes.get_int32_le table (4 * position)) land 0xffff_ffff
