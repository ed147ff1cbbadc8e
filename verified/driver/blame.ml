(* Finds the rule that a proof breaks, once the checker has refused it. Not trusted. *)

open Proved
open Rejection

let rule_for : Nnf.nnf -> string = function
  | NAtom _ | NNotAtom _ -> "literal"
  | NAnd _ -> "conjunction"
  | NOr _ -> "disjunction"
  | NEX _ -> "exists_next"
  | NAX _ -> "all_next"
  | NEU _ -> "exists_until"
  | NAU _ -> "all_until"
  | NER _ -> "exists_release"
  | NAR _ -> "all_release"
  | NE _ -> "exists_path"
  | NA _ -> "all_paths"
  | _ -> "constant"

let lemmas (backend : _ Backend.t) (proof : _ Proofs.proof) =
  let check known (lemma : _ Lemmas.lemma) =
    if not (backend.lemma_holds known lemma) then
      reject "lemma" "an inference does not apply, or a branch is left open";
    if Option.is_none lemma.origin then lemma.about :: known else known
  in
  ignore (List.fold_left check [] proof.lemmas)

let claims machine settings (proof : _ Proofs.proof) =
  let duties = Rules.duties machine (Verdicts.constraints settings) proof in
  let check code position =
    let site = Rules.site_of machine proof code position in
    match List.find_opt (fun duty -> not (Rules.obeys site duty)) duties with
    | Some duty -> reject (rule_for duty.subject) (Printf.sprintf "it is broken at listed state %d" position)
    | None -> true
  in
  ignore (Trie.all_stored check proof.listed.entries)

let conclusions machine (proof : _ Proofs.proof) =
  match List.find_opt (fun each -> not (Rules.follows machine proof each)) proof.conclusions with
  | Some (_, true) -> reject "holds" "an initial state is not claimed for the goal"
  | Some (_, false) -> reject "fails" "no initial state is claimed against the goal"
  | None -> ()

let proof (backend : _ Backend.t) settings proof =
  let machine = Verdicts.checked_machine backend.machine settings in
  lemmas backend proof;
  claims machine settings proof;
  conclusions machine proof
