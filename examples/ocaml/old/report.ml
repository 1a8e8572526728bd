let percent part whole = 100 * part / whole
let share part whole = (float part /. float whole) > 0.5
