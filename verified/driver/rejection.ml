(* The name of a rule, as in docs/certificates.md, and what is wrong. *)
exception Rejected of string * string

let reject rule cause = raise (Rejected (rule, cause))
let malformed cause = reject "well_formed" cause
