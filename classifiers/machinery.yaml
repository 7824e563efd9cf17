# The faults classifier for machinery enterprises of M. Kostina, "Reliability Management of
# Manufacturing Processes in Machinery Enterprises" (2012), Figure 3.3. Its codes are kept as they
# stand (1J follows 1F) and its spelling is mended. The actions of classes 1 to 3 follow Figure
# 4.13 in our own words; the thesis has none for classes 4 to 7, so those are ours.
#
# A class holds causes, and a cause may hold sub-causes, which count as that cause. Each stands
# under its code, with:
#   name      what reports call it
#   aliases   other names by which a worksheet may give it
#   actions   typical corrective actions, offered as ideas (causes only)
#   topics    the word lists in vocabulary/ that suggest it
#   words     further words that suggest it, as strong, fair or weak evidence
#
# To add causes or words, write a file that starts with `extends: machinery`. See
# docs/guides/fmea/classifying.md.
version: 1
name: machinery
classes:
  1:
    name: Equipment problem
    aliases: [Equipment/material problem, Equipment]
    causes:
      1A:
        name: Defective or failed part
        topics: [part, joint]
        actions:
          - Send the whole batch to quality inspection when over 5% of its parts are defective
          - Scrap the defective parts
      1B:
        name: Defective or failed material
        topics: [material]
        actions:
          - Send the whole batch to quality inspection when over 5% of the material is defective
          - Scrap the defective material
      1C:
        name: Software failure
        topics: [software]
        actions:
          - Have the software improved
          - Test the software as a routine
          - Agree a maintenance plan with the software's supplier
      1D:
        name: Equipment failure
        topics: [breakdown, wear, electrical, power, network, noise, instrument, overload]
        sub_causes:
          1D1: Component damage
          1D2: Fuse burn
          1D3: Circuit fault
          1D4: Looseness
        actions:
          - Strengthen preventive maintenance
          - Have the machine's software improved
      1E:
        name: Bad equipment work
        topics: [adjustment, calibration, process]
        sub_causes:
          1E1: Machine tool levelling
          1E2: Type of cutting and the cutting conditions
          1E3: Inhomogeneities in the work material
          1E4: Disturbance in machine tool drives
          1E5: Machining (cutting, welding, assembling) process
          1E6: Tool setting and job holding
          1E7: Bad adjustment
        actions:
          - Strengthen scheduled maintenance
          - Consider replacing the equipment
      1F:
        name: Contamination
        topics: [contamination]
        actions:
          - Tighten the cleaning routine
      1J:
        name: Critical human error
        aliases: [Critical human failure]
        topics: [crash]
        actions:
          - Give the operators further training
  2:
    name: Procedure problem
    aliases: [Procedure problem (technology), Procedure]
    causes:
      2A:
        name: Defective or inadequate procedure
        aliases: [Inadequate procedure]
        topics: [procedure, parameters, inspection, upkeep]
        actions:
          - Have a quality engineer approve the procedure
          - Simulate the procedure before it is used
      2B:
        name: Lack of procedure
        topics: [no_procedure]
        actions:
          - Have a quality engineer approve a procedure
          - Simulate the procedure before it is used
          - Raise the standard to which procedures are written
      2C:
        name: Error in equipment or material selection
        aliases: [Error in equipment selection]
        topics: [selection]
        actions:
          - Simulate the procedure before it is used
      2D:
        name: Error in tool or cutting data selection
        aliases: [Error in tool selection]
        topics: [cutting_data]
        actions:
          - Simulate the procedure before it is used
  3:
    name: Personnel error
    aliases: [Personnel]
    causes:
      3A:
        name: Inadequate work environment
        topics: [workplace]
        actions:
          - Light the workplace better
      3B:
        name: Inattention to detail
        aliases: [Inattention to details]
        topics: [slip]
        actions:
          - Make the step mistake-proof (Poka-Yoke)
          - Put up a visual instruction
      3C:
        name: Violation of requirement or procedure
        topics: [violation]
        actions:
          - Set up a scheme that motivates operators
          - Give the job to a highly qualified worker, such as a certified welder
          - Train the operators
      3D:
        name: Verbal communication problem
        topics: [communication]
        actions:
          - Rehearse the assembly before production starts
  4:
    name: Design problem
    aliases: [Design]
    causes:
      4A:
        name: Inadequate design
        topics: [design, interface]
        actions:
          - Review the design with production and service
          - Test a prototype to failure
      4B:
        name: Drawing, specification or data errors
        topics: [drawing]
        actions:
          - Have a second engineer check drawings before release
      4C:
        name: Dimension-related problems
        aliases: [Dimensions related problems, Dimentions related problems]
        topics: [dimensions]
        actions:
          - Analyse the tolerance chain
          - Check dimensions against what the machines can make
      4D:
        name: Technological parameter problems
        aliases: [Technological parameters problems]
        topics: [design_parameters]
        actions:
          - Confirm the parameters in a trial run
  5:
    name: Training deficiency
    aliases: [Training]
    causes:
      5A:
        name: No training provided
        topics: [untrained]
        actions:
          - Train and sign off each operator before the job
      5B:
        name: Insufficient practice or hands-on experience
        topics: [inexperience]
        actions:
          - Pair the operator with an experienced one
          - Practise on scrap parts
      5C:
        name: Inadequate content
        topics: [training_content]
        actions:
          - Add the failures that occurred to the course
      5D:
        name: Insufficient refresher training
        topics: [refresher]
        actions:
          - Set a date for each refresher
      5E:
        name: Inadequate presentation or material
        topics: [training_material]
        actions:
          - Teach at the workplace, with real parts
  6:
    name: Management problem
    aliases: [Management]
    causes:
      6A:
        name: Inadequate administrative control
        topics: [administration]
        actions:
          - Put documents and changes under revision control
      6B:
        name: Work organisation/planning deficiency
        aliases: [Work organization/planning deficiency]
        topics: [planning]
        actions:
          - Plan the work against the capacity there is
      6C:
        name: Inadequate supervision
        topics: [supervision]
        actions:
          - Audit the step on each shift
      6D:
        name: Improper resource allocation
        topics: [resources]
        actions:
          - Match staff and equipment to the load
      6E:
        name: Policy not adequately defined
        topics: [policy]
        actions:
          - Write down the rule and who answers for it
      6F:
        name: Other management problem
        topics: [management]
        actions:
          - Take the problem to the management review
  7:
    name: Supplier/subcontractor problem
    aliases: [Supplier problem, Supplier, Subcontractor]
    causes:
      7A:
        name: Communication problems
        topics: [supplier_communication]
        actions:
          - Agree one contact, and confirm orders in writing
      7B:
        name: Time delivery error
        topics: [delivery]
        actions:
          - Hold a safety stock
          - Qualify a second supplier
      7C:
        name: Defective product or material
        topics: [supplier, marking, service]
        actions:
          - Inspect the goods on arrival
          - Audit the supplier's process
