/** @file The shapes of what the server sends. docs/serve.md describes them. */

/**
 * @typedef {object} Param
 * @property {string} name
 * @property {"number"|"integer"|"list"|"choice"|"switch"|"text"|"file"|"chain"} type
 * @property {string} unit
 * @property {string | null} default
 * @property {number | null} min
 * @property {number | null} max
 * @property {string[]} choices
 * @property {string} help
 * @property {[number, number] | null} slider
 * @property {string | null} replaces
 */

/** @typedef {{name: string, title: string, settings: Record<string, string>}} Preset */

/**
 * @typedef {object} Lab
 * @property {string} name
 * @property {string} summary
 * @property {string} assignment_title
 * @property {string} task
 * @property {string} formula
 * @property {string[]} errata
 * @property {Param[]} parameters
 * @property {Preset[]} cases
 */

/** @typedef {{name: string, help: string, parameters: Param[]}} Effect */

/**
 * @typedef {object} Catalogue
 * @property {string} version
 * @property {Lab[]} labs
 * @property {Effect[]} effects
 * @property {Param[]} view
 * @property {Param[]} check
 * @property {Param[]} analyze
 * @property {Param[]} grade
 * @property {string[]} assignments
 * @property {string[]} palette
 * @property {number} max_upload_bytes
 * @property {number} max_class_bytes
 */

/**
 * @typedef {object} Axis
 * @property {string} label
 * @property {number} low
 * @property {number} high
 * @property {boolean} log
 * @property {boolean} [keys] it counts piano keys
 */

/**
 * @typedef {object} Series
 * @property {string | null} label
 * @property {"line"|"band"|"stems"|"theory"|"circles"|"crosses"|"dots"} style
 * @property {string} colour
 * @property {Float64Array} x
 * @property {Float64Array} y NaN leaves a gap
 * @property {Float64Array | null} y2 the other edge of a band
 */

/**
 * @typedef {object} Mark
 * @property {"point"|"span"|"vertical"|"horizontal"} kind
 * @property {string | null} text
 * @property {number} x
 * @property {number} y
 * @property {number} x2
 */

/**
 * @typedef {object} Spectrogram
 * @property {number} columns
 * @property {number} first_s
 * @property {number} column_s
 * @property {Float64Array} row_hz
 * @property {Int16Array} levels [column·rows + row], in steps of `step_db`
 * @property {number} step_db
 * @property {Axis} scale
 */

/**
 * @typedef {object} Panel
 * @property {string | null} title
 * @property {string | null} note
 * @property {Axis} x
 * @property {Axis} y
 * @property {Series[]} series
 * @property {Mark[]} marks
 * @property {Spectrogram | null} image
 */

/** @typedef {{name: string, caption: string, columns: number, panels: Panel[]}} Figure */

/**
 * @typedef {object} Measurement
 * @property {string} name
 * @property {string} unit
 * @property {number | null} measured
 * @property {boolean | null} ok
 * @property {{expected: string, measured: string, difference: string, tolerance: string,
 *   remark: string | null}} cells
 */

/** @typedef {number | number[] | string | boolean | null} Value */

/**
 * @typedef {object} CaseResult
 * @property {string} name
 * @property {string} title
 * @property {number} fs
 * @property {number} samples
 * @property {Record<string, Value>} parameters
 * @property {Measurement[]} measurements
 */

/**
 * @typedef {object} Sound
 * @property {number} fs
 * @property {number} gain
 * @property {number} start_s the time of its first sample, on the plots
 * @property {Float32Array<ArrayBuffer>} samples
 */

/**
 * @typedef {object} Verdict
 * @property {"pass"|"fail"} verdict
 * @property {string} lab
 * @property {string} case
 * @property {number} score
 * @property {string[]} notes
 * @property {Record<string, Value>} [parameters] the student's own values
 * @property {string} [command] that renders the student's own values
 * @property {{id: string, message: string}[]} diagnoses
 */

/**
 * @typedef {object} FunctionVerdict
 * @property {string} name
 * @property {string | null} file
 * @property {"pass"|"fail"|"error"|"missing"} verdict
 * @property {boolean} counted
 * @property {string | null} call
 * @property {string[]} notes
 * @property {{id: string, message: string}[]} diagnoses
 */

/** @typedef {{verdict: "pass"|"fail", score: number, functions: FunctionVerdict[]}} TestVerdict */

/**
 * @typedef {object} Result
 * @property {string} command
 * @property {CaseResult[]} cases
 * @property {{question: string, answer: string}[]} answers
 * @property {string[]} warnings
 * @property {Sound | null} sound
 * @property {Sound | null} reference
 * @property {Figure[]} figures
 * @property {string[]} downloads
 * @property {Verdict | TestVerdict | null} verdict
 * @property {Pick<Result, "cases" | "warnings" | "sound" | "reference"> | null} span
 */

/**
 * @typedef {object} GradedItem
 * @property {string} name
 * @property {"right"|"wrong"|"unreadable"|"missing"} status
 * @property {number} score
 * @property {number} max_score
 * @property {string | null} file
 * @property {{lost: number, message: string}[]} diagnoses
 * @property {string[]} notes
 */

/**
 * @typedef {object} GradedStudent
 * @property {string} student
 * @property {number} score
 * @property {number} max_score
 * @property {boolean} submitted
 * @property {number} held points that could not be checked; with any, there is no grade
 * @property {string} remarks
 * @property {GradedItem[]} items
 */

/** @typedef {{students: GradedStudent[], topics: {heading: string, lines: string[]}[]}} GradedClass */

/**
 * @typedef {object} GradeStep
 * @property {string} title
 * @property {string} command
 * @property {number} functions how many the rubric has
 * @property {string[]} decisions
 * @property {string[]} warnings
 * @property {string | null} doing
 * @property {number} done
 * @property {number} total
 * @property {string} journal
 * @property {GradedClass | null} class
 */

export {};
