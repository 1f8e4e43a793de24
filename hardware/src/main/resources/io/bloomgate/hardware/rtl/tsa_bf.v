// The front end of the ternary segmented aging Bloom filter: it takes a key each clock, and wakes
// the TCAM, which is one bank, unless no rule can match. It may wake it in vain.
//
// A key first meets the prefixes of its family. If none passes it, it meets each slot of masks in
// turn: the foreign ones if it is not IP, then the general ones. Each of those reads the segments
// at its own time, and each prefix length at its own address, so each has a read port to itself.
// Here a port is a copy of the memory. The parameters leave out the ports that no rule needs.
//
// Word 0 of a key is its lowest 64 bits. slots.v explains the ports, and the order of writes.
module tsa_bf #(
    parameter KEY_BITS = 128,
    // Enough for any memory's words, and for the TCAM's rows.
    parameter ADDRESS_BITS = 11,
    // The prefix lengths that have ports: from 8 up for IPv4, and from 16 up for IPv6.
    parameter [24:0] IPV4_LENGTHS = 1,
    parameter [112:0] IPV6_LENGTHS = 0,
    parameter FOREIGN_SLOTS = 1,
    parameter GENERAL_SLOTS = 1,
    // The image's format.
    parameter SEGMENTS = 5,
    parameter SEGMENT_WORDS = 151,
    parameter WORD_BITS = 32,
    parameter HASH_BITS = 16,
    parameter PREDICT_WORDS = 256,
    parameter FIELDS = 1,
    parameter [FIELDS*36-1:0] LAYOUT = 36'h001000010,
    // The hashes of all segments over the key, and over the bits of each address after its lead.
    parameter [SEGMENTS*HASH_BITS*KEY_BITS-1:0] MATRIX = 0,
    parameter [SEGMENTS*25*HASH_BITS-1:0] IPV4_ROWS = 0,
    parameter [SEGMENTS*113*HASH_BITS-1:0] IPV6_ROWS = 0
) (
    input wire clk,
    input wire reset,

    input  wire                in_valid,
    output wire                in_ready,
    input  wire [KEY_BITS-1:0] in_key,

    input  wire                    write_valid,
    output wire                    write_ready,
    input  wire [             8:0] write_target,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [    KEY_BITS-1:0] write_data,

    output wire                    out_valid,
    input  wire                    out_ready,
    output wire                    out_write,
    output wire [             1:0] out_target,
    output wire [ADDRESS_BITS-1:0] out_address,
    output wire [    KEY_BITS-1:0] out_key,
    output reg  [             0:0] out_wake
);
  // Targets of writes. Segment S is 32 + S.
  localparam [8:0] FAMILIES = 4, LENGTHS = 5, PREDICT = 7, FOREIGN = 8, GENERAL = 9;
  localparam [8:0] FOREIGN_SIEVES = 10, GENERAL_SIEVES = 11;
  localparam [15:0] IPV4 = 16'h0800, IPV6 = 16'h86dd;
  localparam ALL_LENGTHS = {IPV6_LENGTHS, IPV4_LENGTHS}, ALL_ROWS = {IPV6_ROWS, IPV4_ROWS};

  // Two clocks for the predict buffer, a pass for the prefixes and for each slot, and the result.
  localparam PASS = 1 + 2 * SEGMENTS;
  localparam SLOTS = FOREIGN_SLOTS + GENERAL_SLOTS;
  localparam LATENCY = 2 + (1 + SLOTS) * PASS + 1;

  wire advance;
  wire [LATENCY:0] is_lookup, is_write;
  wire [(LATENCY+1)*9-1:0] targets;
  wire [(LATENCY+1)*ADDRESS_BITS-1:0] addresses;
  wire [(LATENCY+1)*KEY_BITS-1:0] keys;
  // Each part takes what it needs from its own stages.
  wire [LATENCY:0] unused_kinds = is_lookup | is_write;
  wire [(LATENCY+1)*9-1:0] unused_targets = targets;
  wire [(LATENCY+1)*ADDRESS_BITS-1:0] unused_addresses = addresses;
  wire [(LATENCY+1)*KEY_BITS-1:0] unused_keys = keys;

  slots #(
      .KEY_BITS(KEY_BITS),
      .ADDRESS_BITS(ADDRESS_BITS),
      .STAGES(LATENCY)
  ) spine (
      .*
  );

  wire [1:0] prefix_passes;
  wire [SLOTS:0] passed;
  assign passed[0] = prefix_passes != 0;
  always @(posedge clk) if (advance) out_wake <= passed[SLOTS];

  // The bit of a slot's sieve: the XOR of the key's words, and then of that word's runs of 5 bits.
  function [4:0] folded(input [KEY_BITS-1:0] bits);
    integer i;
    reg [64:0] word;
    begin
      word = 0;
      for (i = 0; i < KEY_BITS; i = i + 64) word[63:0] = word[63:0] ^ bits[i+:64];
      folded = 0;
      for (i = 0; i < 64; i = i + 5) folded = folded ^ word[i+:5];
    end
  endfunction

  genvar f, s;
  generate
    for (f = 0; f < 2; f = f + 1) begin : family
      localparam LEAD_BITS = f == 0 ? 8 : 16;
      localparam CANDIDATES = f == 0 ? 25 : 113;
      localparam [CANDIDATES-1:0] PORTS = ALL_LENGTHS[f*25+:CANDIDATES];
      localparam [SEGMENTS*CANDIDATES*HASH_BITS-1:0] ROWS =
          ALL_ROWS[f*SEGMENTS*25*HASH_BITS+:SEGMENTS*CANDIDATES*HASH_BITS];

      if (f == 1 && PORTS == 0) begin : absent
        assign prefix_passes[f] = 0;
        wire unused_family = &{1'b0, LEAD_BITS[0], CANDIDATES[0], ROWS[0]};
      end else begin : present
        // The destination: the low half of word 1, or words 5 and 6.
        localparam LEAD_AT = f == 0 ? 88 : 368;
        localparam [KEY_BITS-1:0] LEAD_MASK = ((1 << LEAD_BITS) - 1) << LEAD_AT;
        wire [  KEY_BITS-1:0] key = keys[2*KEY_BITS+:KEY_BITS];
        wire [CANDIDATES-2:0] after_lead;
        if (f == 0) begin : ipv4
          assign after_lead = key[87:64];
        end else begin : ipv6
          assign after_lead = {key[367:320], key[447:384]};
        end

        // What stage 1 writes, a lookup in stage 2 may still read.
        wire [8:0] target = targets[9+:9];
        wire has_rules;
        wire [KEY_BITS-1:0] whole_fields;
        tsa_bf_mask #(
            .KEY_BITS(KEY_BITS),
            .FIELDS(FIELDS),
            .LAYOUT(LAYOUT),
            .WHOLE_FIELDS(1)
        ) fields (
            .clk(clk),
            .write(advance && is_write[1] && target == FAMILIES
                   && addresses[ADDRESS_BITS+:ADDRESS_BITS] == f),
            .write_word(keys[KEY_BITS+:KEY_BITS]),
            .in_use(has_rules),
            .mask(whole_fields)
        );

        wire [CANDIDATES-1:0] candidates;
        tsa_bf_predict #(
            .LEAD_BITS(LEAD_BITS),
            .CANDIDATES(CANDIDATES),
            .WORDS(PREDICT_WORDS)
        ) predict (
            .clk(clk),
            .advance(advance),
            .lead(in_key[LEAD_AT+:LEAD_BITS]),
            .ask(is_lookup[1] && has_rules && keys[KEY_BITS+48+:16] == (f == 0 ? IPV4 : IPV6)),
            .candidates(candidates),
            .write_lengths(is_write[1] && target == LENGTHS + f),
            .write_buffer(is_write[1] && target == PREDICT),
            .write_address(addresses[ADDRESS_BITS+:$clog2(PREDICT_WORDS)]),
            .write_word(keys[KEY_BITS+:CANDIDATES])
        );

        tsa_bf_pass #(
            .KEY_BITS(KEY_BITS),
            .ADDRESS_BITS(ADDRESS_BITS),
            .SEGMENTS(SEGMENTS),
            .SEGMENT_WORDS(SEGMENT_WORDS),
            .WORD_BITS(WORD_BITS),
            .HASH_BITS(HASH_BITS),
            .MATRIX(MATRIX),
            .CANDIDATES(CANDIDATES),
            .PORTS(PORTS),
            .ROWS(ROWS)
        ) prefixes (
            .clk(clk),
            .advance(advance),
            .candidates(candidates),
            .common_bits(key & (whole_fields | LEAD_MASK)),
            .further_bits({after_lead, 1'b0}),
            .passes(prefix_passes[f]),
            .is_write(is_write[2+:PASS]),
            .targets(targets[2*9+:PASS*9]),
            .addresses(addresses[2*ADDRESS_BITS+:PASS*ADDRESS_BITS]),
            .data(keys[2*KEY_BITS+:PASS*KEY_BITS])
        );
      end
    end

    for (s = 0; s < SLOTS; s = s + 1) begin : slot
      localparam STAGE = 2 + (1 + s) * PASS;
      localparam IS_FOREIGN = s < FOREIGN_SLOTS;
      localparam INDEX = IS_FOREIGN ? s : s - FOREIGN_SLOTS;
      wire [KEY_BITS-1:0] key = keys[STAGE*KEY_BITS+:KEY_BITS];
      wire is_ip = key[63:48] == IPV4 || key[63:48] == IPV6;

      wire is_written = advance && is_write[STAGE]
          && addresses[STAGE*ADDRESS_BITS+:ADDRESS_BITS] == INDEX[ADDRESS_BITS-1:0];
      wire in_use;
      wire [KEY_BITS-1:0] mask;
      tsa_bf_mask #(
          .KEY_BITS(KEY_BITS),
          .FIELDS(FIELDS),
          .LAYOUT(LAYOUT),
          .WHOLE_FIELDS(0)
      ) prefixes_of_fields (
          .clk(clk),
          .write(is_written && targets[STAGE*9+:9] == (IS_FOREIGN ? FOREIGN : GENERAL)),
          .write_word(key),
          .in_use(in_use),
          .mask(mask)
      );
      // A 1 after each run of the mask, within a word, keeps different masks' codewords apart.
      wire [KEY_BITS-1:0] marks = mask >> 1 & ~mask & {KEY_BITS / 64{1'b0, {63{1'b1}}}};

      reg [31:0] sieve;
      always @(posedge clk)
        if (is_written && targets[STAGE*9+:9] == (IS_FOREIGN ? FOREIGN_SIEVES : GENERAL_SIEVES))
          sieve <= key[31:0];
      wire is_asked = is_lookup[STAGE] && in_use && !passed[s] && !(IS_FOREIGN && is_ip);

      wire passes;
      tsa_bf_pass #(
          .KEY_BITS(KEY_BITS),
          .ADDRESS_BITS(ADDRESS_BITS),
          .SEGMENTS(SEGMENTS),
          .SEGMENT_WORDS(SEGMENT_WORDS),
          .WORD_BITS(WORD_BITS),
          .HASH_BITS(HASH_BITS),
          .MATRIX(MATRIX)
      ) masked (
          .clk(clk),
          .advance(advance),
          .candidates(is_asked && sieve[folded(key & mask)]),
          .common_bits(key & mask | marks),
          .further_bits(1'b0),
          .passes(passes),
          .is_write(is_write[STAGE+:PASS]),
          .targets(targets[STAGE*9+:PASS*9]),
          .addresses(addresses[STAGE*ADDRESS_BITS+:PASS*ADDRESS_BITS]),
          .data(keys[STAGE*KEY_BITS+:PASS*KEY_BITS])
      );

      reg [PASS:1] had_passed;
      always @(posedge clk) if (advance) had_passed <= {had_passed[PASS-1:1], passed[s]};
      assign passed[s+1] = had_passed[PASS] || passes;
    end

    if (SLOTS == 0) begin : no_slots
      wire unused_without_slots = &{1'b0, FOREIGN, GENERAL, FOREIGN_SIEVES, GENERAL_SIEVES};
    end
  endgenerate
endmodule
