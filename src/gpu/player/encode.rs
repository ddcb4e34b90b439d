//! Records one pass as wgpu commands.

use std::num::NonZero;

use wgpu::{BindingResource, LoadOp, Operations, StoreOp};

use super::allocation::Allocation;
use super::pipelines::{Pipeline, group_layout};
use super::schedule::Schedule;
use crate::cache::hash_of;
use crate::diagnostic::Diagnostic;
use crate::gpu::recorder::BLOCK_BYTES;
use crate::render_graph::{
    Attachment, Binding, BindingValue, Content, Count, Dependencies, Pass, Repeat, ResourceId, View, Work,
};

/// A bind group, and the offsets of its uniforms.
type BoundGroup = (wgpu::BindGroup, Vec<u32>);

impl Schedule<'_> {
    pub(super) fn encode(&mut self, index: usize, view: &View) -> Result<(), Diagnostic> {
        let graph = self.run.graph;
        let pass = &graph.passes[index];
        let has_level = |attachment: &Attachment| match graph.resources[attachment.resource].content {
            Content::Target { size, levels, .. } => attachment.level < levels.at_height(size.in_view(view)[1]),
            _ => true,
        };
        if !pass.attachments().all(has_level) {
            return Ok(());
        }
        let gpu = self.player.gpu.clone();
        let pipeline = self.player.pipelines.get(&gpu, graph, index)?;
        *self.player.run_counts.entry(hash_of((pass.label.name, pass.label.index))).or_default() += 1;
        self.player.recorder.reserve(&gpu, pass.bindings().filter(|binding| binding.resource().is_none()).count());
        for &output in &graph.dependencies[index].first_outputs {
            if matches!(graph.resources[output].content, Content::Storage { clears: true, .. }) {
                let storage = self.allocation(output, view);
                self.player.recorder.encoder(&gpu).clear_buffer(storage.buffer(), 0, None);
            }
        }
        let groups: Vec<BoundGroup> = pass.groups.iter().map(|group| self.bind(group, view)).collect();
        match (&pass.work, pipeline) {
            (&Work::Compute { workgroups: [x, y, z], .. }, Pipeline::Compute(pipeline)) => {
                let descriptor = wgpu::ComputePassDescriptor {
                    label: Some(&graph.dependencies[index].label),
                    timestamp_writes: None,
                };
                let mut commands = self.player.recorder.encoder(&gpu).begin_compute_pass(&descriptor);
                commands.set_pipeline(&pipeline);
                for (index, (group, offsets)) in (0..).zip(&groups) {
                    commands.set_bind_group(index, group, offsets);
                }
                commands.dispatch_workgroups(x, y, z);
            }
            (_, Pipeline::Render(pipeline)) => {
                let mut commands = self.begin_render_pass(pass, &graph.dependencies[index], view);
                commands.set_pipeline(&pipeline);
                for (index, (group, offsets)) in (0..).zip(&groups) {
                    commands.set_bind_group(index, group, offsets);
                }
                self.draw(&mut commands, pass, view);
            }
            (Work::Render(_), Pipeline::Compute(_)) => unreachable!("a pipeline is made for its pass"),
        }
        Ok(())
    }

    fn begin_render_pass(
        &mut self,
        pass: &Pass,
        dependencies: &Dependencies,
        view: &View,
    ) -> wgpu::RenderPass<'static> {
        let repeat = dependencies.repeat;
        let is_first_turn = match repeat {
            Repeat::Once => true,
            Repeat::EachSample => view.sample_index == 0,
            Repeat::EachTile => view.tile_origin.x == 0.0,
        };
        let targets: Vec<_> =
            pass.attachments().map(|target| (target, self.allocation(target.resource, view))).collect();
        let views: Vec<_> = targets
            .iter()
            .map(|(target, texture)| (target.clears && is_first_turn, texture.level(target.level)))
            .collect();
        let (colors, depth) = views.split_at(pass.render().map_or(0, |render| render.colors.len()));
        let colors = colors.iter().map(|(clears, view)| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: operations(*clears),
            })
        });
        let descriptor = wgpu::RenderPassDescriptor {
            label: Some(&dependencies.label),
            color_attachments: &colors.collect::<Vec<_>>(),
            depth_stencil_attachment: depth.first().map(|(clears, view)| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(operations(*clears)),
                stencil_ops: None,
            }),
            ..Default::default()
        };
        let mut commands =
            self.player.recorder.encoder(&self.player.gpu).begin_render_pass(&descriptor).forget_lifetime();
        let kept = f64::from(1.0 - view.weight);
        commands.set_blend_constant(wgpu::Color { r: kept, g: kept, b: kept, a: kept });
        if let (Repeat::EachTile, Some((_, texture))) = (repeat, targets.first()) {
            // A pixel of a smaller target belongs to the tile that holds its centre.
            let ([width, height], [whole, _]) = (texture.size(), view.size());
            let column = |of_picture: u32| {
                (f64::from(of_picture.min(whole)) * f64::from(width) / f64::from(whole) - 0.5).ceil() as u32
            };
            let [left, right] = [0, view.tile_size()[0]].map(|offset| column(view.tile_origin.x as u32 + offset));
            commands.set_scissor_rect(left, 0, right - left, height);
        }
        commands
    }

    fn draw(&mut self, commands: &mut wgpu::RenderPass, pass: &Pass, view: &View) {
        for draw in pass.draws() {
            if !draw.group.is_empty() {
                let (group, offsets) = self.bind(&draw.group, view);
                commands.set_bind_group(pass.groups.len() as u32, &group, &offsets);
            }
            for (slot, &vertices) in (0..).zip(&draw.vertex_buffers) {
                commands.set_vertex_buffer(slot, self.allocation(vertices, view).buffer().slice(..));
            }
            if let Some((indices, format)) = draw.indices {
                commands.set_index_buffer(self.allocation(indices, view).buffer().slice(..), format);
            }
            match (draw.count, draw.indices.is_some()) {
                (Count::Direct([count, instances]), false) => commands.draw(0..count, 0..instances),
                (Count::Direct([count, instances]), true) => commands.draw_indexed(0..count, 0, 0..instances),
                (Count::Indirect(arguments), false) => {
                    commands.draw_indirect(self.allocation(arguments, view).buffer(), 0);
                }
                (Count::Indirect(arguments), true) => {
                    commands.draw_indexed_indirect(self.allocation(arguments, view).buffer(), 0);
                }
            }
        }
    }

    fn bind(&mut self, group: &[Binding], view: &View) -> BoundGroup {
        let mut offsets = Vec::new();
        let mut identity = 0;
        for entry @ Binding { binding, layout, value } in group {
            if let BindingValue::Uniforms(words) = value {
                let block: Vec<u32> = words.iter().map(|&word| view.bits_of(word)).collect();
                offsets.push(self.player.recorder.push_uniforms(bytemuck::cast_slice(&block)));
            }
            let allocation = entry.resource().map(|id| self.slot(id, view).allocation.id);
            identity = hash_of((identity, binding, layout, allocation, level_of(value)));
        }
        if !self.player.memory.bind_groups.contains_key(&identity) {
            let created = self.create_bind_group(group, view);
            self.player.memory.bind_groups.insert(identity, created);
        }
        (self.player.memory.bind_groups[&identity].clone(), offsets)
    }

    fn create_bind_group(&mut self, group: &[Binding], view: &View) -> wgpu::BindGroup {
        let allocations: Vec<_> =
            group.iter().map(|binding| binding.resource().map(|id| self.allocation(id, view))).collect();
        let (gpu, buffer) = (&self.player.gpu, &self.player.recorder.uniform_buffer);
        let levels = group
            .iter()
            .zip(&allocations)
            .map(|(binding, texture)| Some(texture.as_ref()?.level(level_of(&binding.value)?)));
        let levels: Vec<_> = levels.collect();
        let entries = group.iter().zip(&allocations).zip(&levels).map(|((binding, allocation), level)| {
            let uniforms = BindingResource::Buffer(wgpu::BufferBinding {
                buffer,
                offset: 0,
                size: NonZero::new(BLOCK_BYTES as u64),
            });
            let whole = allocation.as_ref().map_or(uniforms, Allocation::as_binding);
            wgpu::BindGroupEntry {
                binding: binding.binding,
                resource: level.as_ref().map_or(whole, BindingResource::TextureView),
            }
        });
        let (layout, entries) = (&group_layout(gpu, group), &entries.collect::<Vec<_>>());
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }

    fn allocation(&mut self, resource: ResourceId, view: &View) -> Allocation {
        self.slot(resource, view).allocation.clone()
    }
}

fn level_of(value: &BindingValue) -> Option<u32> {
    if let BindingValue::Level(_, level) = value { Some(*level) } else { None }
}

/// A clear gives zeros.
fn operations<V: Default>(clears: bool) -> Operations<V> {
    Operations { load: if clears { LoadOp::Clear(V::default()) } else { LoadOp::Load }, store: StoreOp::Store }
}
