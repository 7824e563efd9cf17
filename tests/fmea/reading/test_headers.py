"""Each header below stands over the same two rows, with no RPN to give the answer away."""

# ruff: noqa: E501

import pytest

from bbnrel.errors import InputError
from tests.fmea.sheets import letters, ratings, read_csv, read_unmerged, read_xlsx, said

VALUES = {
    "i": ("A1", "A2"),
    "p": ("Press", "Weld"),
    "m": ("Burr", "Pore"),
    "e": ("Cuts a hand", "Seam leaks"),
    "c": ("Blunt die", "Damp wire"),
    "k": ("Gauge", "X-ray"),
    "a": ("Regrind", "Dry store"),
    "S": ("7", "9"),
    "O": ("4", "2"),
    "D": ("3", "6"),
    "s": ("6", "8"),
    "o": ("2", "1"),
    "d": ("1", "5"),
    "w": ("High", "Low"),
    "x": ("Other thing", "Something else"),
    "n": ("5", "3"),
    "_": ("", ""),
}
TEXTS = {"i": "id", "p": "step", "m": "mode", "e": "effect", "c": "cause", "a": "action"}

# What each column holds, by the keys of VALUES, and the header over it.
HEADERS = {
    "english": ("pmeScOkD_a", "Process Step|Potential Failure Mode|Potential Effect(s) of Failure|Severity|Potential Cause(s)/Mechanism(s) of Failure|Occurrence|Current Process Controls|Detection|RPN|Recommended Action(s)"),
    "german": ("ipmeScOkD_asod", "Nr.|Prozessschritt|Mögliche Fehler|Mögliche Fehlerfolgen|Bedeutung|Fehlerursachen|Auftretenswahrscheinlichkeit|Entdeckungsmaßnahmen|Entdeckungswahrscheinlichkeit|RPZ|Empfohlene Abstellmaßnahmen|B neu|A neu|E neu"),
    "german letters": ("pmeckOSD_a_osd", "Merkmal|Potentieller Fehler|Folgen des Fehlers|Ursache|Pruefmassnahmen|A|B|E|RPZ|Massnahmen|Verantwortlich|A|B|E"),
    "french": ("pmcekSOD_asod", "Étape du processus|Mode de défaillance|Causes possibles|Effets|Moyens de détection|Gravité|Fréquence|Non-détection|Criticité|Actions correctives|G'|F'|D'"),
    "french letters": ("ipmceOSD_a", "N°|Élément|Défaillance|Cause|Effet|F|G|N|C|Action"),
    "spanish": ("pmeScOkD_asod", "Operación|Modo de falla potencial|Efectos de la falla|Severidad|Causas|Ocurrencia|Controles actuales|Detección|NPR|Acciones recomendadas|Nueva SEV|Nueva OCU|Nueva DET"),
    "italian": ("pmecOSD_a", "Fase|Modo di guasto|Effetti del guasto|Cause del guasto|P|G|R|IPR|Azioni correttive"),
    "portuguese": ("pmecSOD_a", "Função do processo|Modos de falha|Efeitos|Causas|Gravidade|Probabilidade de ocorrência|Probabilidade de detecção|NPR|Ações preventivas"),
    "russian": ("ipmeScOkD_asod", "№ п/п|Операция|Вид потенциального отказа|Последствия отказа|Значимость|Потенциальная причина|Вероятность возникновения|Меры по обнаружению|Вероятность обнаружения|ПЧР|Рекомендуемые действия|S|O|D"),
    "russian letters": ("mecSOD_", "Дефект|Последствие|Причина|З|В|О|ПЧР"),
    "russian lookalike": ("mecSOD_", "Дефект|Последствие|Причина|S|О|D|ПЧР"),
    "chinese": ("ipmeScOkD_asod", "序号|过程功能|潜在失效模式|潜在失效后果|严重度(S)|潜在失效起因/机理|频度(O)|现行过程控制探测|探测度(D)|风险顺序数|建议措施|严重度|频度|探测度"),
    "traditional chinese": ("pmeScOD_a", "製程|潛在失效模式|失效效應|嚴重度|失效原因|發生率|難檢度|風險優先數|建議改善措施"),
    "japanese": ("pmeScOkD_a", "工程名|故障モード|故障の影響|影響度|故障の原因|発生頻度|検出方法|検出度|危険優先数|対策"),
    "korean": ("pmeScOkD_asod", "공정명|잠재적 고장형태|고장의 잠재적 영향|심각도|고장 원인|발생도|현 공정관리|검출도|위험우선순위|권고 조치사항|심각도|발생도|검출도"),
    "dutch": ("pmeScODa", "Onderdeel|Faalwijze|Gevolg|Ernst|Oorzaak|Kans|Detectie|Maatregel"),
    "indonesian": ("pmeScOkDa", "Proses|Mode Kegagalan|Efek Kegagalan|Tingkat Keparahan|Penyebab|Tingkat Kejadian|Kontrol|Tingkat Deteksi|Usulan Perbaikan"),
    "polish": ("ipmeScOkDa", "Lp.|Operacja|Potencjalna wada|Skutek wady|Znaczenie|Przyczyna wady|Występowanie|Metody kontroli|Wykrywalność|Działania zalecane"),
    "turkish": ("pmeScOkDa", "Proses|Hata Türü|Hatanın Etkisi|Şiddet|Hata Nedeni|Olasılık|Mevcut Kontroller|Saptanabilirlik|Önerilen Faaliyet"),
    "french notes": ("mSOD", "Défaillance|Note G|Note O|Note D"),
    "columns lettered": ("mecSOD", "Failure mode|Effect|Cause|Sev|Occ|Det\na1|b|c|d|e|f"),
    "numbered from nine": ("mecSOD", "Failure mode|Effect|Cause|S|O|D\n(9)|(10)|(11)|(12)|(14)|(15)"),
    "instructions below": ("mcSOD", "Failure mode|Cause|S|O|D\nName it|List them|Rate 1-10|Rate 1-10|Rate from 1 to 10"),
    "counts": ("mnSOD", "failure_mode|occurrence_count|S|O|D"),
    "bilingual": ("mecSOD", "失效模式¶Failure Mode|后果¶Effect|Ursache / Cause|严重度¶Severity|Auftreten / Occurrence|Détection (Detection)"),
    "camel case": ("imecSODsod", "FailureID|FailureMode|FailureEffect|RootCause|SeverityScore|OccurrenceScore|DetectionScore|NewSeverity|NewOccurrence|NewDetection"),
    "snake case": ("pmecSODasod", "process_step|failure|effect|cause|sev_0|occ_0|det_0|mitigation|sev_1|occ_1|det_1"),
    "run together": ("mecSOD", "failuremode|failureeffect|failurecause|severityrating|occurrencerating|detectionrating"),
    "numbered": ("mecSOD", "1. Failure mode|2. Effect|(3) Cause|4) Severity|5 Occurrence|Detection [6]"),
    "misspelt": ("mecSODa", "Failiure Mode|Efects|Cuases|Severety|Ocurrance|Detecton|Recomended actoins"),
    "spaced": ("mcSOD", "M O D E|C A U S E|S E V|O C C U R|D E T E C"),
    "stacked": ("mcSOD", "Failure mode|Cause|S¶e¶v¶e¶r¶i¶t¶y|发¶生¶度|D¶E¶T"),
    "stacked in rows": ("mcSOD", "Potential|Potential|S|O|D\nFailure|Cause|E|C|E\nMode||V|C|T"),
    "split in rows": ("mecSODa", "Potential|Potential Effect(s)|Potential Cause(s)|Sev|Occ|Det|Recommended\nFailure Mode|of Failure|of Failure||||Action(s)"),
    "questions below": ("pmeScOkDa", "Process Step|Failure Mode|Failure Effects|SEV|Causes|OCC|Current Controls|DET|Actions\nWhat is the step?|In what ways can it go wrong?|What is the impact on the customer?|How severe is the effect?|What causes the step to go wrong?|How often does the cause occur?|What prevents the cause or failure mode?|How well can you detect the cause?|What would reduce the occurrence or improve detection?"),
    "questions inside": ("mcSOD", "Failure mode¶What can go wrong?|Cause¶Why would it happen?|Severity¶How bad is the effect on the customer if it occurs?|Occurrence: how likely is it that this will happen?|Detection (how likely are we to notice after it occurs?)"),
    "ranges below": ("mcSOD", "Failure mode|Cause|Severity|Occurrence|Detection\n||(1-10)|(1-10)|(1-10)"),
    "columns numbered": ("mecSOD", "Failure mode|Effect|Cause|S|O|D\n1|2|3|4|5|6"),
    "detection twice": ("mckSOD", "Failure mode|Cause|Detection|Severity|Occurrence|Detection"),
    "word then number": ("mcwSwOwD", "Failure mode|Cause|Severity|<|Occurrence|<|Detection|<"),
    "word then score": ("mcwSwOwD", "Failure mode|Cause|Severity|Score|Probability|Score|Detection|Score"),
    "word and rank": ("mcwSwOwD", "Failure mode|Cause|Severity|<|Occurrence|<|Detection|<\n^|^|Description|Rank|Description|Rank|Description|Rank"),
    "word and named number": ("mcwwwSOD", "Failure mode|Cause|Severity|Likelihood|Detectability|Severity value|Likelihood value|Detectability value"),
    "letter in brackets": ("mcSOD", "Failure mode|Cause|Alvor (S)|Hyppighed (O)|Opdagelse (D)"),
    "severity of effect": ("meScOD", "Failure mode|Effect of failure mode|Severity of effect|Cause of failure mode|Probability of failure|Likelihood of detection"),
    "revised first": ("mcsodSOD", "Failure mode|Cause|Residual S|Residual O|Residual D|S|O|D"),
    "before and after": ("mcSODasod", "Failure mode|Cause|Before|<|<|Action|After|<|<\n^|^|S|O|D|^|S|O|D"),
    "interleaved": ("mcSsOoDd", "Failure mode|Cause|Severity|<|Occurrence|<|Detection|<\n^|^|Before|After|Before|After|Before|After"),
    "numbered letters": ("mcSODasod", "Failure mode|Cause|Risk|<|<|Action|Risk|<|<\n^|^|S1|O1|D1|^|S2|O2|D2"),
    "our own columns": ("mnnScnOnDnnxx", "Failure mode|Previous severity|Severity SD|Severity|Cause|Previous occurrence|Occurrence|Occurrence SD|Detection|Previous detection|PCN|Rating basis|Suggested because"),
    "other numbers": ("mnncSODnn", "Failure mode|Failure rate|Quantity|Cause|S|O|D|Severity x Occurrence|RPN rank"),
    "title block": ("pmcSOD", "PROCESS FAILURE MODE AND EFFECTS ANALYSIS|<|<|<|<|<\nItem:|Door|Process responsibility:|Body shop|FMEA number:|12\nProcess|Welding|Function|Joining|Page|1\n\nStep|Failure mode|Cause|S|O|D"),
    "legend above": ("mcSOD", "|Severity|Occurrence|Detection\n1|None|Rare|Sure\n10|Harm|Always|Never\n\nFailure mode|Cause|S|O|D"),
    "staggered": ("mcSkOkD", "Failure mode|Cause|Severity|Current design|||\n|||Prevention|Occurrence|Controls|Detection"),
    "remark between": ("mcSODasod", "Failure mode|Cause|S|O|D|Action|Revised||\nDraft of May\n\n||||||S|O|D"),
    "question under mode": ("pmSOD", "Step|Potential Failure Mode|S|O|D\nWhich step?|How could the step or feature go wrong?|^|^|^"),
    "rating classes": ("mSOD", "Failure mode|Severity classification|Occurrence category|Detection class"),
    "figures beside": ("mcSOD", "Failure mode|Cause|S|O|D||Limit|200|Rows|2|Version|5"),
    "count of escapes": ("mSOnnD", "Failure mode|Severity|Occurrence|Detected|Escaped|Detection"),
    "four lines": ("pmcSODasod", "Risk analysis|<|<|<|<|<|Optimization|<|<|<\nStep|Failure|<|Current state|<|<|Action|Results|<|<\n^|Mode|Cause|Rating|<|<|^|Rating|<|<\n^|^|^|S|O|D|^|S|O|D"),
    "thesis": ("ipxx_meS_cOkkD_", "Row No|Process Name|Work Station Name|Process Description|* Failure class|Potential Failure Mode|Potential Effect(s) of Failure|Severity|* Cause Code|Potential Cause of Failure|Occurrence|Current Controls Prevention|Current Controls Detection|Detection|RPN"),
    "aiag 4th": ("pxmeS_ckOkD_ax_sod_", "Process Step / Function|Requirement|Potential Failure Mode|Potential Effect(s) of Failure|Severity|Classification|Potential Cause(s) of Failure|Current Process|<|<|<|RPN|Recommended Action|Responsibility & Target Completion Date|Action Results|<|<|<|<\n^|^|^|^|^|^|^|Controls Prevention|Occurrence|Controls Detection|Detection|^|^|^|Actions Taken Completion Date|Severity|Occurrence|Detection|RPN"),
    "aiag-vda": ("xpxxxxeSmckOkDw__a_x____sod_w_", "STRUCTURE ANALYSIS (STEP 2)|<|<|FUNCTION ANALYSIS (STEP 3)|<|<|FAILURE ANALYSIS (STEP 4)|<|<|<|RISK ANALYSIS (STEP 5)|<|<|<|<|<|<|OPTIMIZATION (STEP 6)|<|<|<|<|<|<|<|<|<|<|<|<\n1. Process Item System, Subsystem, Part Element or Name of Process|2. Process Step Station No. and Name of Focus Element|3. Process Work Element 4M Type|1. Function of the Process Item|2. Function of the Process Step and Product Characteristic|3. Function of the Process Work Element and Process Characteristic|1. Failure Effects (FE) to the Next Higher Level Element and/or End User|Severity (S) of FE|2. Failure Mode (FM) of the Focus Element|3. Failure Cause (FC) of the Work Element|Current Prevention Control (PC) of FC|Occurrence (O) of FC|Current Detection Controls (DC) of FC or FM|Detection (D) of FC/FM|PFMEA AP|Special Characteristics|Filter Code (Optional)|Prevention Action|Detection Action|Responsible Person's Name|Target Completion Date|Status|Action Taken with Pointer to Evidence|Completion Date|Severity (S)|Occurrence (O)|Detection (D)|Special Characteristics|PFMEA AP|Remarks"),
    "noè": ("pmeckOSD_ax_osd_", "FMECA di processo||||Denominazione prodotto:|||||Matricola:\nComponente|Modi di difetto|Effetti dei modi di difetto|Cause dei modi di difetto|Fase del ciclo:|||||Stato tecnico:\n^|^|^|^|Data:|||||Pagina 2/4\n^|^|^|^|Stato attuale|<|<|<|<|Azioni correttive|<|<|Stato migliorato|<|<|<\n^|^|^|^|Misure di controllo previste|P|S|D|IPR|Provvedimenti raccomandati|Responsabilità e tempi previsti|Provvedimenti presi e tempi impiegati|P|S|D|IPR"),
}  # fmt: skip


@pytest.mark.parametrize("read", [read_xlsx, read_unmerged])
@pytest.mark.parametrize("name", HEADERS)
def test_header(tmp_path, read, name):
    kinds, header = HEADERS[name]
    body = ["|".join(VALUES[kind][at] for kind in kinds) for at in (0, 1)]
    worksheet = read(tmp_path, "\n".join([header, *body]))
    assert ratings(worksheet) == [(7, 4, 3), (9, 2, 6)], letters(worksheet)
    revised = [(6, 2, 1), (8, 1, 5)] if "s" in kinds else [None, None]
    assert [row.revised for row in worksheet.rows] == revised, letters(worksheet)
    for kind, field in TEXTS.items():
        if kind in kinds:
            found = tuple(getattr(row, field) for row in worksheet.rows)
            assert found == VALUES[kind], letters(worksheet)
    if "k" in kinds:
        assert [row.controls for row in worksheet.rows] == list(VALUES["k"]), letters(worksheet)
    assert said(worksheet) == ""


UNKNOWN_LANGUAGE = """
Vaihe|Vika|Syy|Määrä|Vakavuus|Yleisyys|Löytyvyys|Riskiluku|Toimi|V2|Y2|L2|R2
Puristus|Purse|Tylsä terä|2|7|4|3|84|Teroita|7|2|3|42
Hitsaus|Huokonen|Kostea lanka|5|9|2|6|108|Kuivaa|9|1|4|36
Maalaus|Valuma|Ohut maali|3|3|5|2|30|||||
"""


def test_a_product_finds_the_ratings_in_an_unknown_language(tmp_path):
    worksheet = read_csv(tmp_path, UNKNOWN_LANGUAGE)
    assert ratings(worksheet) == [(7, 4, 3), (9, 2, 6), (3, 5, 2)]
    assert [row.revised for row in worksheet.rows] == [(7, 2, 3), (9, 1, 4), None]
    assert "they multiply to the RPN: E 'Vakavuus' as severity" in said(worksheet)
    assert "columns={'mode'" in said(worksheet)


def test_named_columns_settle_an_unknown_language(tmp_path):
    names = {"severity": "Yleisyys", "occurrence": "e", "detection": "löytyvyys", "cause": "Syy"}
    worksheet = read_csv(tmp_path, UNKNOWN_LANGUAGE, columns=names)
    assert ratings(worksheet)[0] == (4, 7, 3)
    assert worksheet.rows[0].cause == "Tylsä terä"


def test_the_rpn_shows_a_third_rating_of_unknown_name(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|O|Stealth|RPN\nBurr|7|4|3|84\nPore|9|2|6|108")
    assert ratings(worksheet) == [(7, 4, 3), (9, 2, 6)]
    assert "D 'Stealth' as detection" in said(worksheet)


def test_the_rpn_chooses_among_several_severities(tmp_path):
    text = "Mode|Severity plant|Severity user|O|D|RPN\nBurr|2|7|4|3|84\nPore|5|9|2|6|108"
    worksheet = read_csv(tmp_path, text)
    assert ratings(worksheet) == [(7, 4, 3), (9, 2, 6)]
    assert said(worksheet) == ""


def test_a_second_severity_is_reported_when_no_rpn_chooses(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|Severity plant|Severity user|O|D\nBurr|2|7|4|3")
    assert "C 'Severity user' seems to hold ratings too" in said(worksheet)


def test_the_worst_of_several_severities_goes_first(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|Severity plant|Severity user|Max S|O|D\nBurr|2|7|7|4|3")
    assert letters(worksheet)["severity"] == "D"


def test_an_r_that_is_the_product_of_two_ratings_is_no_third(tmp_path):
    worksheet = read_csv(tmp_path, "Modo de falha|G|P|R\nRebarba|3|4|12\nPoro|5|2|10")
    assert ratings(worksheet) == [(3, 4, None), (5, 2, None)]


def test_s_o_and_d_go_before_other_letters(tmp_path):
    assert ratings(read_csv(tmp_path, "N|P|Mode|S|O|D\n1|2|Burr|7|4|3")) == [(7, 4, 3)]


def test_the_rpn_shows_a_rating_under_a_misleading_name(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|Failure rate|D|RPN\nBurr|7|4|3|84\nPore|9|2|6|108")
    assert ratings(worksheet) == [(7, 4, 3), (9, 2, 6)]


def test_occurrence_goes_before_a_frequency(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|Frequency|Severity|Occurrence|Detection\nBurr|2|7|4|3")
    assert ratings(worksheet) == [(7, 4, 3)]


def test_a_second_product_shows_revised_ratings_of_unknown_name(tmp_path):
    text = "Mode|S|O|D|RPN|PS|PO|PD|PRPN\nBurr|7|4|3|84|7|2|3|42\nPore|9|2|6|108|9|2|2|36"
    assert [row.revised for row in read_csv(tmp_path, text).rows] == [(7, 2, 3), (9, 2, 2)]


def test_constants_that_multiply_by_chance_are_no_ratings(tmp_path):
    lines = [f"Node {n}|4|2|2|16" for n in range(50)]
    with pytest.raises(InputError, match="No FMEA is found"):
        read_csv(tmp_path, "\n".join(["Host|Cores|Disks|Cards|Memory", *lines]))


def test_revised_ratings_alone_are_read_with_a_warning(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|New S|New O|New D\nBurr|7|4|3")
    assert "no first ratings" in said(worksheet)


def test_a_scale_beside_the_table_is_not_the_revised_ratings(tmp_path):
    lines = [f"Fault {n}|{9 - n % 3}|3|4||{n}|word|{n}|word" for n in range(1, 7)]
    worksheet = read_csv(tmp_path, "\n".join(["Mode|S|O|D||Severity||Occurrence|", *lines]))
    assert [row.revised for row in worksheet.rows] == [None] * 6


def test_a_blank_first_rating_is_not_taken_from_the_revised_ones(tmp_path):
    text = "Mode|S|O|D|RPN|Action|S|O|D\nBurr|7|4|||Regrind|7|2|3"
    assert letters(read_csv(tmp_path, text, unrated=True))["detection"] == "D"
