(* The bytes of a certificate, as docs/certificates.md gives them. Not trusted.

   The front has verified the checksum, and has emptied each proof that is not explicit. *)

open Rejection

(* An operator by its number in the format, with the ids of its operands or the number of its atom. *)
type node = { operator : int; operands : int list }
type members = Runs of string | Bitmap of string

type layer = {
  future : int list;
  past : int list option;
  members : members;
  rankings : string list;
}

type inference =
  | Cases of int
  | Jump of int
  | Clash of int * int
  | Known of int
  | Trap of int list
  | Linear of (int * int64) list * (int * int64) list * int list

type lemma = { formula : int; origin : int option; inferences : inference list }
type states = { widths : string; count : int; differences : string }

type explicit = {
  states : states;
  claims : (int * layer list) list;
  lemmas : lemma list;
  depths : string;
}

type statement = Holds | Fails | Partition
type proof = { conclusions : (int * statement) list; explicit : explicit option }
type t = { atoms : string array; formulas : node list; proofs : proof list }
type reader = { bytes : string; mutable at : int }

let take reader length =
  if length < 0 || length > String.length reader.bytes - reader.at then
    malformed "the contents are cut off";
  reader.at <- reader.at + length;
  reader.at - length

let byte reader = String.get_uint8 reader.bytes (take reader 1)

let u64 reader =
  match byte reader with
  | 251 -> Int64.of_int (String.get_uint16_le reader.bytes (take reader 2))
  | 252 -> Int64.(logand (of_int32 (String.get_int32_le reader.bytes (take reader 4))) 0xffff_ffffL)
  | 253 -> String.get_int64_le reader.bytes (take reader 8)
  | 254 | 255 -> malformed "a number is too wide"
  | small -> Int64.of_int small

let number reader = Int64.to_int (u64 reader)

let i64 reader =
  let n = u64 reader in
  Int64.(logxor (shift_right_logical n 1) (neg (logand n 1L)))

let bytes reader =
  let length = number reader in
  String.sub reader.bytes (take reader length) length

let repeat count read reader =
  let rec more left items = if left <= 0 then List.rev items else more (left - 1) (read reader :: items) in
  more count []

let list read reader = repeat (number reader) read reader

let pair first second reader =
  let left = first reader in
  (left, second reader)

let optional read reader = if byte reader = 0 then None else Some (read reader)
let unknown what = malformed ("this kind of " ^ what ^ " is not known")

let node reader =
  let operator = number reader in
  let arity =
    match operator with
    | 0 | 1 -> 0
    | 2 | 3 | 6 | 7 | 12 | 13 | 14 | 17 | 18 -> 1
    | 4 | 5 | 8 | 9 | 10 | 11 | 15 | 16 | 19 | 20 -> 2
    | _ -> unknown "formula"
  in
  { operator; operands = repeat arity number reader }

let layer reader =
  let future = list number reader in
  let past = optional (list number) reader in
  let members =
    match number reader with 0 -> Runs (bytes reader) | 1 -> Bitmap (bytes reader) | _ -> unknown "set"
  in
  { future; past; members; rankings = list bytes reader }

let inference reader =
  match number reader with
  | 0 -> Cases (number reader)
  | 1 -> Jump (number reader)
  | 2 ->
      let first, second = pair number number reader in
      Clash (first, second)
  | 3 -> Known (number reader)
  | 4 -> Trap (list number reader)
  | 5 ->
      let weights = list (pair number i64) reader in
      let factors = list (pair number u64) reader in
      Linear (weights, factors, list number reader)
  | _ -> unknown "inference"

let lemma reader =
  let formula = number reader in
  let origin = optional number reader in
  { formula; origin; inferences = list inference reader }

let explicit reader =
  let widths = bytes reader in
  let count = number reader in
  let differences = bytes reader in
  let claims = list (pair number (list layer)) reader in
  let lemmas = list lemma reader in
  { states = { widths; count; differences }; claims; lemmas; depths = bytes reader }

let statement reader =
  match number reader with 0 -> Holds | 1 -> Fails | 2 -> Partition | _ -> unknown "statement"

(* A symbolic proof with four empty lists stands for any that is not covered. *)
let proof reader =
  let conclusions = list (pair number statement) reader in
  match number reader with
  | 0 -> { conclusions; explicit = Some (explicit reader) }
  | 1 when repeat 4 number reader = [ 0; 0; 0; 0 ] -> { conclusions; explicit = None }
  | _ -> unknown "evidence"

let decode file =
  let reader = { bytes = file; at = 0 } in
  let start = "\x89CERTL\r\n\001\000\000\000\000" in
  if not (String.starts_with ~prefix:start file) then
    malformed "this is no certificate of model checking";
  let hash_of_model = 32 in
  ignore (take reader (String.length start + hash_of_model));
  let _deadlocks = bytes reader in
  let atoms = Array.of_list (list bytes reader) in
  let formulas = list node reader in
  { atoms; formulas; proofs = list proof reader }
