# The further problems on which the views of prw_compare() were chosen, beside those of
# power_cases.R. Needs faults.R and real_data.R, and the packages that the latter names.
design_cases <- function(digits) {
  c(design_groups(digits), design_faults(digits))
}

design_groups <- function(digits) {
  vehicles <- package_data("Vehicle", "mlbench")
  radar <- package_data("Ionosphere", "mlbench")
  glass <- package_data("Glass", "mlbench")
  diabetes <- package_data("PimaIndiansDiabetes", "mlbench")
  vowels <- package_data("Vowel", "mlbench")
  dna <- package_data("DNA", "mlbench")
  answers <- stats::na.omit(package_data("bfi", "psych")[1:26])
  glyphs <- package_data("LetterRecognition", "mlbench")
  boston <- package_data("Boston", "MASS")
  crabs <- package_data("crabs", "MASS")
  satellite <- package_data("Satellite", "mlbench")
  list(
    vehicles = groups_problem(vehicles[1:18], vehicles$Class, c("opel", "saab"), 40),
    radar = groups_problem(radar[3:34], radar$Class, c("good", "bad"), 8),
    glass = groups_problem(glass[1:9], glass$Type, 1:2, 14),
    diabetes = groups_problem(diabetes[1:8], diabetes$diabetes, c("neg", "pos"), 15),
    diabetes_unequal = groups_problem(diabetes[1:8], diabetes$diabetes, c("neg", "pos"), c(90, 9)),
    vowels = groups_problem(vowels[2:10], vowels$Class, c("hid", "hId"), 15),
    dna = groups_problem(dna[1:180], dna$Class, c("ei", "ie"), 10),
    questionnaire = groups_problem(answers[1:25], answers$gender, 1:2, 70),
    letters_h_k = groups_problem(glyphs[-1], glyphs$lettr, c("H", "K"), 9),
    boston_river = groups_problem(boston[-4], boston$chas, 0:1, c(40, 12)),
    crabs = groups_problem(crabs[4:8], crabs$sp, c("B", "O"), 7),
    soils = groups_problem(satellite[-37], satellite$classes, levels(satellite$classes)[c(4, 6)], 8)
  )
}

design_faults <- function(digits) {
  vehicles <- package_data("Vehicle", "mlbench")[1:18]
  tumours <- package_data("wdbc", "mclust")
  benign <- tumours[tumours$Diagnosis == "B", -(1:2)]
  malignant <- tumours[tumours$Diagnosis == "M", -(1:2)]
  diabetes <- package_data("PimaIndiansDiabetes", "mlbench")[1:8]
  boston <- package_data("Boston", "MASS")
  sonar <- package_data("Sonar", "mlbench")[1:60]
  satellite <- package_data("Satellite", "mlbench")[-37]
  answers <- stats::na.omit(package_data("bfi", "psych")[1:25])
  glyphs <- package_data("LetterRecognition", "mlbench")
  spam <- package_data("spam", "kernlab")[1:57]
  musk <- package_data("musk", "kernlab")[1:166]
  vowels <- package_data("Vowel", "mlbench")[2:10]
  list(
    texture_rounded = fault_problem(benign, rounded(2, 1), 25),
    pressure_heaped = fault_problem(diabetes, rounded(3, 10, share = 0.5), 60),
    age_heaped = fault_problem(diabetes, rounded(8, 5, share = 0.4), 100),
    rooms_imputed = fault_problem(boston, imputed(6, 0.2), 70),
    band_capped = fault_problem(sonar, capped(20, 0.75), 70),
    vehicles_part_join = fault_problem(vehicles, mismatched(4, share = 0.3), 100),
    satellite_part_join = fault_problem(satellite, mismatched(10, share = 0.2), 150),
    tumours_part_join = fault_problem(benign, mismatched(1, share = 0.15), 100),
    boston_join = fault_problem(boston, mismatched(13), 60),
    answers_join = fault_problem(answers, mismatched(17), 80),
    letters_join = fault_problem(glyphs[-1], mismatched(8), 120),
    vowels_join = fault_problem(vowels, mismatched(2), 70),
    sonar_noise = fault_problem(sonar, noisy(25, 0.4), 80),
    musk_noise = fault_problem(musk, noisy(1:166, 0.1), 30),
    spam_gain = fault_problem(spam, multiplied(55, 1.3), 100),
    mass_units = fault_problem(diabetes, multiplied(6, 2.2, share = 0.15), 80),
    vehicles_offset = fault_problem(vehicles, shifted(7, 0.05), 60),
    vehicles_spread = fault_problem(vehicles, stretched(15, 1.35), 70),
    bands_swapped = fault_problem(satellite, swapped(c(17, 18), 0.12), 100),
    answers_reversed = fault_problem(answers, in_columns(12, function(v, all) 7 - v, 0.6), 150),
    tumours_mixture = fault_problem(benign, mixed_with(malignant, 0.15), 80),
    letters_mixture = fault_problem(
      glyphs[glyphs$lettr == "E", -1], mixed_with(glyphs[glyphs$lettr == "F", -1], 0.12), 100
    ),
    digits_few = fault_problem(digits[["3"]], mixed_with(digits[["5"]], 0.08), 100),
    answers_tilted = fault_problem(
      answers, function(y) y + outer(rnorm(100, sd = 0.45), 1:25 > 0), 100
    )
  )
}
